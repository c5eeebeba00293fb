package io.plandepth.report;

import static java.util.Collections.emptyList;
import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toList;

import io.plandepth.advice.Advice;
import io.plandepth.advice.Fix;
import io.plandepth.advice.Layer;
import io.plandepth.advice.Reason;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.Frame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** One loop with its fix, in a {@link Report}. docs/report.md describes the fields. */
public final class FixEntry extends LineEntry {
  /** The order of the job's list, everywhere. */
  static final Comparator<FixEntry> MOST_VALUABLE_FIRST =
      Comparator.<FixEntry, Boolean>comparing(fix -> !fix.urgent)
          .thenComparingLong(fix -> -(fix.millis + fix.planningMillis))
          .thenComparingLong(fix -> -fix.nodes);

  static final class LayerEntry {
    String operation = "";
    List<String> lines = emptyList();
    List<String> names = emptyList();
  }

  String place = "";
  long millis;
  long levels;
  long nodes;
  String remedy = "";
  boolean sameRows;
  String text = "";
  boolean urgent;
  long planningMillis;
  int occurrences;
  int calls;
  List<Integer> lines = emptyList();
  List<String> operations = emptyList();
  String language = "";
  boolean inHelper;
  long interval;
  List<String> caveats = emptyList();
  List<LayerEntry> layers = emptyList();
  String sourceDigest = "";

  FixEntry() {}

  FixEntry(Advice advice, boolean showsNames, boolean isGrowing) {
    Loop loop = advice.loop;
    Fix fix = advice.fix;
    Frame first = loop.place().first();
    setLine(first);
    place = loop.place().places();
    millis = Figures.millis(loop.steps.stream().mapToLong(step -> step.nanos).sum());
    levels = Loop.addedBy(advice.runs, Kind.DEPTH);
    nodes = Loop.addedBy(advice.runs, Kind.NODES);
    remedy = fix.reason.kind == Reason.Kind.INSIDE_LIBRARY ? "library" : Figures.word(fix.remedy);
    sameRows = fix.keepsRows();
    text = String.join("\n", new FixText(advice, showsNames, isGrowing).lines());
    urgent = fix.reason.kind == Reason.Kind.EXPLODES;
    calls = loop.steps.size();
    lines =
        loop.lines.frames().stream()
            .filter(first::isInSameFunctionAs)
            .map(frame -> frame.line)
            .collect(toList());
    operations = loop.steps.stream().map(step -> step.site.operation).distinct().collect(toList());
    language = Figures.word(loop.site.language);
    inHelper = !loop.helpers().isEmpty();
    interval = fix.interval;
    caveats = fix.caveats.stream().map(Figures::word).collect(toCollection(ArrayList::new));
    if (advice.otherCallers.count() > 0) {
      caveats.add("other_callers");
    }
    layers = new ArrayList<>();
    for (Layer layer : fix.layers) {
      LayerEntry entry = new LayerEntry();
      entry.operation = Snippets.nameOf(layer.operation, loop.site.language);
      entry.lines = layer.lines.frames().stream().map(Frame::location).collect(toList());
      entry.names = showsNames ? layer.names : emptyList();
      layers.add(entry);
    }
    sourceDigest = first.comments.digest;
  }

  boolean hasRemedy() {
    return !remedy.equals("none");
  }

  /** True if {@code plandepth fix} will look at its source. */
  boolean mayBeRewritten() {
    return remedy.matches("batch|(rename|drop|select)_once")
        && sameRows
        && !inHelper
        && file.matches(".*\\.(py|java|scala)");
  }

  /** Such as {@code Fix job.py:12}. */
  String label() {
    return (!hasRemedy() ? "At " : sameRows ? "Fix " : "Try ") + place;
  }

  /** Such as "4.70 s, 86 levels". Empty for an action, which builds nothing. */
  String cost() {
    String size =
        nodes > 2 * levels ? Figures.count(nodes, "node") : Figures.count(levels, "level");
    return nodes == 0
        ? Figures.seconds(millis + planningMillis)
        : Figures.seconds(millis)
            + ", "
            + size
            + (occurrences > 1 ? ", " + occurrences + " times" : "");
  }
}
