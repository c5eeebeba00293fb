package io.plandepth.report;

import static java.util.Collections.emptyList;

import io.plandepth.blame.Blame;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Kind;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One crossed limit, in a {@link Report}. docs/report.md describes the fields. */
public final class FindingEntry {
  /** One call site, or the filter that reads an exploding column. */
  static class CallEntry extends LineEntry {
    String operation = "";
  }

  static final class SiteEntry extends CallEntry {
    @Nullable String library;
    int calls;
    int levels;
    long millis;
    int batches;
    boolean ignored;
    List<String> columnNames = emptyList();
    String remedy = "";
    String fix = "";
    @Nullable List<List<String>> layers;
    List<LineEntry> callers = emptyList();
  }

  String id = "";
  String kind = "";
  BigDecimal limit = BigDecimal.ZERO;
  int depth;
  long nodes;
  int columns;
  long buildMillis;
  long totalMillis;
  int occurrences;
  long planningMillis;
  Map<String, Long> phaseMillis = Collections.emptyMap();

  // Only for slow planning and an overflow.
  @Nullable String phase;
  @Nullable String rule;
  @Nullable String cause;

  // Only for an exploding expression.
  @Nullable Long expressionNodes;
  @Nullable String column;
  @Nullable CallEntry readBy;

  List<SiteEntry> sites = emptyList();
  @Nullable Integer otherSites;
  @Nullable Integer otherLevels;

  // What the log and the page show.
  String headline = "";
  String brief = "";
  String whose = "";
  List<String> fixedAt = emptyList();
  String accept = "";
  boolean lacksPythonLines;
  List<RowEntry> rows = emptyList();
  List<TimePlot.Point> points = emptyList();

  FindingEntry() {}

  /** Fills in what a warning needs. */
  FindingEntry(Blame blame, boolean showsNames) {
    Evidence evidence = blame.evidence;
    kind = evidence.kind.word;
    limit = new BigDecimal(evidence.limits.asTyped(evidence.kind));
    depth = evidence.step.size.depth;
    nodes = evidence.step.size.nodes;
    columns = evidence.step.size.columns;
    buildMillis = Figures.millis(evidence.nanos());
    if (evidence.incident != null) {
      phase = evidence.incident.time.longest().key;
      rule = evidence.incident.rule;
      cause = Figures.word(evidence.incident.cause);
      whose = Headline.whose(evidence.incident.site);
    } else if (!evidence.step.site.query.isEmpty()) {
      whose = "in " + evidence.step.site.query;
    }
    Optional<String> exploding = Optional.empty();
    if (evidence.explosion != null) {
      exploding = blame.explodingColumn(evidence.explosion).filter(name -> showsNames);
      expressionNodes = evidence.size;
      column = exploding.orElse("(unnamed)");
      readBy = new CallEntry();
      readBy.operation = evidence.step.site.operation;
      readBy.setLine(evidence.step.site.applicationFrame());
    }
    headline = Headline.of(evidence, exploding);
    brief = Headline.inBrief(evidence);
    lacksPythonLines = blame.sites().stream().anyMatch(row -> row.site().lacksPythonLine());
    rows = RowEntry.of(blame, showsNames);
  }

  boolean is(Kind wanted) {
    return kind.equals(wanted.word);
  }

  boolean isIncident() {
    return cause != null;
  }
}
