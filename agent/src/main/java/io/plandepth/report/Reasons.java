package io.plandepth.report;

import static java.util.Objects.requireNonNull;

import io.plandepth.advice.Reason;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Names;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.ColumnEdit;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;

/** Why a loop gets no merge, in a sentence. */
final class Reasons {
  /** Even a checkpoint keeps the optimizer from dropping an unused window, and its sort. */
  private static final String UNSTABLE = ". Any rewrite may change such values";

  private Reasons() {}

  /**
   * @param calls such as "the 51 calls so far"
   */
  static String of(Reason reason, Loop loop, String calls, boolean showsNames) {
    String library = Names.show(String.valueOf(loop.site.library));
    boolean isMl = library.equals(CallSite.SPARK_ML);
    String stages = isMl ? " Give one stage many columns where it has setInputCols." : "";
    switch (reason.kind) {
      case EXPLODES:
        return "Spark will copy these calls into the condition of "
            + describe(requireNonNull(reason.call))
            + ".";
      case MULTIPLIES:
        return "each pass multiplies the plan, as "
            + describe(requireNonNull(reason.call))
            + " takes it in twice.";
      case CHANGES_NOTHING:
        return calls + " change no column, yet each adds a level: skip them.";
      case SINGLE_CALL:
        return "this is a single call, with no loop to merge.";
      case NOT_WATCHED:
        return "the calls that built this part were not seen. Start the driver with -javaagent to see them.";
      case SENT_WHOLE:
        return "a client sent this plan whole, so its calls are unknown. Call plandepth.watch() in a Python client to see them.";
      case CELL_RERUN:
        return "this cell has run "
            + reason.count
            + " times, and each run built on the frame that the last one left.\n"
            + "Run the cell that makes the frame again, and give this cell's result a new name. The rows are then those of one run.";
      case CALLS_LIBRARY:
        return (loop.repeats ? "your loop calls " : "these lines call ")
            + library
            + " on its own result, "
            + reason.count
            + " times."
            + stages;
      case INSIDE_LIBRARY:
        return "these calls are made inside a library, "
            + library
            + "."
            + stages
            + (isMl ? " Or split the pipeline." : " Hand it less work at a time.");
      default:
        return "no merge is offered for "
            + calls
            + ": "
            + objection(reason, loop, showsNames)
            + ".";
    }
  }

  private static String objection(Reason reason, Loop loop, boolean showsNames) {
    switch (reason.kind) {
      case ROW_ORDER:
        return "a non-deterministic column follows the order of the rows, which a window changes"
            + UNSTABLE;
      case TIES:
        return "a window's result depends on the order of tied rows, which a merge could change"
            + UNSTABLE;
      case LONG_CHAIN:
        return "they depend on each other " + reason.count + " deep";
      case NAMESAKES:
        return "two columns share a name, which a select cannot tell apart";
      case NAMES_FIELDS:
        return "a struct may take its fields' names from columns that the loop renames";
      default:
        break;
    }
    Step call = requireNonNull(reason.call);
    switch (reason.kind) {
      case USED_BESIDE:
        return "the job also uses a frame from the middle, made by " + describe(call);
      case WOULD_EXPLODE:
        return "each rewrites "
            + column(call, showsNames)
            + " and reads it "
            + reason.count
            + " times, so one expression would explode";
      case UNCOMPOSABLE:
        return "each rewrites "
            + column(call, showsNames)
            + ", and these steps may not fit into one expression";
      case OTHER_RUN:
        Frame caller = loop.callerOf(call.site);
        boolean isOther = caller != null && !caller.equals(loop.caller());
        return "the loop also runs for "
            + (caller != null && isOther ? Names.escape(caller.location()) : "another frame")
            + ", whose calls may not merge like these";
      default:
        return objectionTo(call);
    }
  }

  static String objectionTo(Step obstacle) {
    Change change = obstacle.change;
    Trait trait = change.objection();
    String call = describe(obstacle) + " ";
    if (trait == Trait.READS_METADATA) {
      return call + "reads _metadata";
    } else if (trait == Trait.READS_HIDDEN_COLUMN) {
      return call + "reads a column that its frame no longer lists";
    } else if (change.kind == Change.Kind.COMBINES) {
      return call + "builds on what came before";
    } else if (!change.kind.touchesOnlyColumns()) {
      return call + "does more than compute columns";
    } else if (trait == null) {
      return call
          + (obstacle.site.library != null
              ? "goes into a library"
              : "merges only with fills of its own form");
    }
    switch (trait) {
      case READS_FILE_NAME:
        return call + "reads the input file's name";
      case USES_STAR:
        return call + "uses a * or a colRegex, which stands for the columns that exist by then";
      case UNKNOWN_NON_DETERMINISM:
        return call + "is non-deterministic";
      case HAS_SUBQUERY:
        return call + "holds a subquery";
      case PICKS_AMONG_NAMESAKES:
        return call + "works on a frame in which two columns share a name";
      default:
        return call + "is not known to be safe to merge";
    }
  }

  /** The one column that this call writes. */
  static String column(Step call, boolean showsNames) {
    ColumnEdit edit = call.change.edits().get(0);
    return showsNames && edit.isGiven ? "column " + Names.show(edit.name) : "one column";
  }

  private static String describe(Step call) {
    CallSite site = call.site;
    return site.wasWatched()
        ? "the "
            + Names.show(site.typedAs)
            + " at "
            + Names.escape(site.applicationFrame().location())
        : "a call that was not watched";
  }
}
