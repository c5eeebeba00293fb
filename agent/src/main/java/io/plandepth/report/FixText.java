package io.plandepth.report;

import static java.util.Collections.emptyList;
import static java.util.Objects.requireNonNull;

import io.plandepth.advice.Advice;
import io.plandepth.advice.Fix;
import io.plandepth.advice.Layer;
import io.plandepth.advice.Reason;
import io.plandepth.advice.Remedy;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Names;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.List;

/** A fix in sentences. A line of code starts with {@link Snippets#INDENT}. */
final class FixText {
  private static final int MAX_NAMES_PER_LAYER = 30;
  private static final int MAX_NAMES_PER_STAGE = 2;

  private final Advice advice;
  private final Loop loop;
  private final Fix fix;
  private final Snippets code;
  private final boolean showsNames;
  private final boolean isGrowing;
  private final List<String> lines = new ArrayList<>();

  FixText(Advice advice, boolean showsNames, boolean isGrowing) {
    this.advice = advice;
    this.loop = advice.loop;
    this.fix = advice.fix;
    this.code = new Snippets(loop.site.language);
    this.showsNames = showsNames;
    this.isGrowing = isGrowing;
  }

  List<String> lines() {
    if (fix.reason.kind == Reason.Kind.INCIDENT) {
      return Causes.remedyFor(fix, loop.site, code);
    } else if (fix.remedy.merges()) {
      addMerge();
    } else {
      add(Reasons.of(fix.reason, loop, calls(), showsNames));
    }
    if (fix.remedy.cuts()) {
      lines.addAll(new CutText(loop, fix, code).lines());
    }
    if (fix.forOwner != null && fix.forOwner.fix.remedy != Remedy.NONE) {
      List<String> theirs = new FixText(fix.forOwner, showsNames, isGrowing).lines();
      theirs.set(
          0,
          "If you can change the library, at "
              + fix.forOwner.loop.place().places()
              + ": "
              + theirs.get(0));
      theirs.stream().filter(line -> !line.equals(CutText.RISK)).forEach(lines::add);
    }
    if (advice.otherCallers.count() > 0) {
      add(
          "This line has other callers: "
              + advice.otherCallers.places()
              + ". Check their calls before you change it for all.");
    }
    return lines;
  }

  private void addMerge() {
    Layer first = fix.layers.get(0);
    List<String> names = namesOf(first);
    String oneCall = ", so one call does it:";
    String order = has(Fix.Caveat.REORDERS) ? ", which may reorder the new columns" : "";
    switch (fix.remedy) {
      case LAYERS:
        addLayers();
        return;
      case RENAME_ONCE:
        String toDf =
            code.toDf() + ", after which earlier frames and aliases find none of the columns";
        add(calls() + " only rename columns" + oneCall);
        addCode(has(Fix.Caveat.ONLY_TO_DF) ? toDf : code.withColumnsRenamed(names));
        break;
      case DROP_ONCE:
        add(calls() + " only drop columns" + oneCall);
        addCode(code.drop(names));
        break;
      case SELECT_ONCE:
        add(calls() + " compute only from the input's columns" + oneCall);
        addCode(code.select() + ", with each expression written in the input's column names");
        break;
      case COMPOSE:
        addComposition(names);
        break;
      case BATCH_EACH_RUN:
        Step obstacle = requireNonNull(fix.reason.call);
        add(Reasons.objectionTo(obstacle) + ", and such calls split " + calls() + " into runs.");
        add("Within a run, no call reads another's result.");
        add(
            "So make each run one call, and move no column past the "
                + Names.show(obstacle.site.typedAs)
                + ":");
        addCode(code.withColumns(names) + order);
        break;
      default:
        boolean fills = first.operation != Layer.Operation.WITH_COLUMNS;
        add(
            (fills
                    ? calls() + " each fill other columns"
                    : "none of " + calls() + " reads another's result")
                + oneCall);
        addBatch(first, order);
    }
    if (!loop.helpers().isEmpty()) {
      String them = loop.helpers().size() == 1 ? "it" : "them";
      add(
          "The calls are in "
              + Names.list(loop.helpers(), 2)
              + ". Let "
              + them
              + " return the arguments, and make the new call here.");
    }
  }

  private void addBatch(Layer layer, String order) {
    List<String> names = namesOf(layer);
    if (layer.operation == Layer.Operation.FILL) {
      addCode(code.fill(names) + ", once for each value");
    } else if (layer.operation == Layer.Operation.FILL_BY_MAP) {
      addCode(code.fillByMap(names));
    } else if (has(Fix.Caveat.REPLACES)) {
      addCode(code.withColumns(names) + order);
    } else if (has(Fix.Caveat.REORDERS)) {
      addCode(code.selectAllAndMore(), "or " + code.withColumns(names) + order);
    } else {
      addCode(code.withColumns(names), "or " + code.selectAllAndMore());
    }
  }

  private void addLayers() {
    boolean isByLine = fix.reason.kind == Reason.Kind.OWN_COLUMNS;
    int count = fix.layers.size();
    boolean linesDiffer =
        fix.layers.stream().map(layer -> layer.lines.first()).distinct().count() == count;
    add(
        isByLine
            ? "each pass keeps to its own column, so " + count + " calls do it, in this order:"
            : calls()
                + " depend on each other, so merging them all could change the results. Make "
                + count
                + " calls, in this order:");
    for (int i = 0; i < count; i++) {
      Layer layer = fix.layers.get(i);
      String names =
          Names.list(
              namesOf(layer), isByLine && linesDiffer ? MAX_NAMES_PER_STAGE : MAX_NAMES_PER_LAYER);
      add(
          (i + 1)
              + ". "
              + Snippets.nameOf(layer.operation, loop.site.language)
              + (names.isEmpty() ? "" : " for " + names)
              + (layer.operation == Layer.Operation.FILL ? ", once for each value" : "")
              + " (in place of "
              + layer.lines.places()
              + ")");
    }
    if (loop.repeats && !linesDiffer) {
      add(
          "They stand for all of the calls. If the loop is run several times, each run makes only its own.");
    }
    if (!isByLine && fix.layers.stream().anyMatch(layer -> namesOf(layer).isEmpty())) {
      add(
          "A column goes in the call after the last one that it reads or overwrites, and never before a reader of its old value.");
    }
    if (has(Fix.Caveat.REORDERS)) {
      add("The column order changes; end with a select if it matters.");
    }
  }

  private void addComposition(List<String> names) {
    String rewritten =
        "in "
            + calls()
            + ", "
            + Reasons.column(requireNonNull(fix.reason.call), showsNames)
            + " is rewritten";
    if (fix.reason.kind == Reason.Kind.OVERWRITTEN) {
      add(rewritten + " and never read: keep only the last call.");
    } else {
      add(rewritten + " from its own value. Compose the expression, and add it once:");
      addCode(code.compose(names));
    }
  }

  /** Such as "the 51 calls so far", with their lines if the fix stands at only one of them. */
  private String calls() {
    boolean hasOtherLines = loop.lines.count() > loop.place().count();
    return "the "
        + loop.steps.size()
        + " calls"
        + (isGrowing ? " so far" : advice.runs.size() > 1 ? " of its largest run" : "")
        + (hasOtherLines ? " at " + loop.lines.places() : "");
  }

  private List<String> namesOf(Layer layer) {
    return showsNames ? layer.names : emptyList();
  }

  private boolean has(Fix.Caveat caveat) {
    return fix.caveats.contains(caveat);
  }

  private void add(String sentence) {
    lines.add(sentence);
  }

  private void addCode(String... snippets) {
    lines.addAll(Snippets.indented(snippets));
  }
}
