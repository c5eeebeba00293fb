package io.plandepth.report;

import static java.util.Objects.requireNonNull;

import io.plandepth.advice.Fix;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Names;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Language;
import java.util.ArrayList;
import java.util.List;

/** How to cut a plan off, in sentences, and what that can change. */
final class CutText {
  static final String RISK =
      "This computes rows that a later filter would remove, which can fail on a bad row, and forgets file names.";

  private final Loop loop;
  private final Fix fix;
  private final Snippets code;
  private final boolean isPandas;
  private final List<String> lines = new ArrayList<>();

  CutText(Loop loop, Fix fix, Snippets code) {
    this.loop = loop;
    this.fix = fix;
    this.code = code;
    this.isPandas = CallSite.PANDAS_ON_SPARK.equals(loop.site.library);
  }

  List<String> lines() {
    switch (fix.remedy) {
      case FOREACH_BATCH:
        add(
            "A stream cannot be cut off. Make these calls on each batch, and checkpoint that "
                + when()
                + ":",
            code.foreachBatch());
        break;
      case CHECKPOINT_LATER:
        add(
            "A call reads a file's name or an unlisted column, which a checkpoint forgets. Make none before the last such call, then one "
                + when()
                + ".");
        add(
            "To make one sooner, give that value a column of its own before these calls, and read that in its place.");
        break;
      case COPY_METADATA:
        add(
            "A checkpoint would lose _metadata. Copy it before these calls, read the copy in its place, checkpoint "
                + when()
                + ", and drop the copy at the end:",
            code.copyMetadata());
        break;
      case STORE_VIEW:
        add(
            "A view keeps its plan, also when cached. Store the rows "
                + when()
                + ", in a new table each time, and go on from that:",
            "CREATE TABLE step1 USING parquet AS SELECT ...");
        break;
      case WRITE_AND_READ:
        addWriting();
        break;
      default:
        addCheckpoint();
    }
    add(RISK);
    if (fix.caveats.contains(Fix.Caveat.STRUCT)) {
      add("Or compute the struct's fields as plain columns, and build it at the end.");
    }
    return lines;
  }

  private void addWriting() {
    if (fix.caveats.contains(Fix.Caveat.KEEPS_STATE)) {
      add(
          "A stream cannot be cut off, and this one may keep state from batch to batch, so its steps must stay in a stream.");
      add(
          "Split it "
              + when()
              + ": write the first part to a table, and read that table as a new stream.");
    } else {
      add(
          "Write the frame to a new path "
              + when()
              + ", and read it back. A checkpoint would keep Spark's size estimate, which each join with itself squares until planning stalls:",
          code.writeAndRead());
    }
  }

  private void addCheckpoint() {
    if (isPandas
        && !loop.isALibrarys()
        && loop.steps.stream().anyMatch(step -> step.site.operation.startsWith("union"))) {
      add("Collect the pieces in a list, and end with one ps.concat(pieces), or do this.");
    }
    boolean isInLoop = loop.repeats && fix.interval > 0;
    // Any frame that one pass hands to the next can grow, not only the one that crossed the limit.
    add(
        "Checkpoint "
            + (isInLoop ? "each frame that the loop carries, " : "")
            + when()
            + "; cache() will not help:",
        code.checkpointEvery(isInLoop ? fix.interval : 1, isPandas));
    Frame line = loop.place().first();
    // Of a client's line, a server knows neither the function nor the loop.
    if (isInLoop
        && loop.site.language == Language.PYTHON
        && !line.function.isEmpty()
        && line.loopLine == line.line) {
      add("For that, write this line as a for loop with a body.");
    }
  }

  private String when() {
    String unit = loop.repeats ? "iteration" : "call";
    if (fix.interval > 0) {
      return fix.interval == 1 ? "every " + unit : "every " + fix.interval + " " + unit + "s";
    }
    switch (fix.reason.kind) {
      case EXPLODES:
        return "once, right after "
            + (loop.repeats ? "the loop" : "these calls")
            + " and before the "
            + Names.show(requireNonNull(fix.reason.call).site.typedAs);
      case INSIDE_LIBRARY:
        return "in between"
            + (loop.site.callers.stream().anyMatch(Frame::mayLoop)
                ? ", and in each pass of your own loop"
                : "");
      case NOT_WATCHED:
        return "after it";
      default:
        return "between the parts of the plan";
    }
  }

  private void add(String sentence, String... snippets) {
    lines.add(sentence);
    lines.addAll(Snippets.indented(snippets));
  }
}
