package io.plandepth.report;

import static java.util.Collections.emptyList;
import static java.util.stream.Collectors.toList;

import io.plandepth.advice.Advice;
import io.plandepth.advice.Advisor;
import io.plandepth.advice.Costs;
import io.plandepth.advice.Dependencies;
import io.plandepth.advice.FixBook;
import io.plandepth.advice.Remedy;
import io.plandepth.blame.Blame;
import io.plandepth.blame.Loop;
import io.plandepth.blame.Row;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Finding;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Ledger;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Phase;
import io.plandepth.lineage.PlanningTime;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns live findings and advice into the entries of a {@link Report}. */
public final class Recorder {
  private static final int MAX_SITES = 100;
  private static final int MAX_COLUMN_NAMES = 20;

  private final FixBook book;
  private final Predicate<Step> showsNames;

  /**
   * Takes its advice from this book.
   *
   * @param showsNames true if the column names up to this call may be shown
   */
  public Recorder(FixBook book, Predicate<Step> showsNames) {
    this.book = book;
    this.showsNames = showsNames;
  }

  public FindingEntry finding(Advisor advisor) {
    return finding(advisor, new Blame(advisor.evidence));
  }

  /**
   * One loop's entry, with what it cost in its own lineage.
   *
   * @param latest the plan's last call. A loop that ends at it, or just before, may still be
   *     running.
   */
  public FixEntry fix(Advice advice, @Nullable Step latest) {
    Step last = advice.loop.last();
    return new FixEntry(advice, showsNames.test(last), latest != null && latest.isJustAfter(last));
  }

  /** The book's whole list, ranked by what its loops cost in these lineages. */
  public List<FixEntry> fixes() {
    return book.all().stream()
        .map(advice -> fix(advice, null))
        .sorted(FixEntry.MOST_VALUABLE_FIRST)
        .collect(toList());
  }

  /**
   * The whole record, with each finding at its peak.
   *
   * @param listed says which of the book's loops to list, by the latest call of each
   */
  public Report report(JobFacts job, List<Finding> findings, Predicate<Step> listed) {
    Report report = new Report();
    report.sparkVersion = job.sparkVersion;
    report.calls = job.calls;
    report.errors = job.errors;
    report.deepest = job.deepest;
    report.buildMillis =
        Figures.millis(job.accounts.stream().mapToLong(Ledger.Account::nanos).sum());
    List<Advisor> peaks =
        findings.stream().map(finding -> book.read(finding.peak())).collect(toList());
    report.findings = new ArrayList<>();
    for (int i = 0; i < findings.size(); i++) {
      report.findings.add(wholeFinding(findings.get(i), peaks.get(i)));
    }
    report.findings.sort(Comparator.comparingLong(finding -> -finding.totalMillis));
    // The job's total lacks a query that is still being planned.
    long ofFindings =
        findings.stream().mapToLong(finding -> finding.planning().afterBuilding().total()).sum();
    report.planningMillis = Figures.millis(Math.max(job.planningNanos, ofFindings));
    report.fixes = new ArrayList<>();
    for (Map.Entry<Advice, Long> loop : Costs.of(book.all(listed), job.accounts).entrySet()) {
      FixEntry fix = fix(loop.getKey(), null);
      fix.millis = Figures.millis(loop.getValue());
      report.findings.forEach(finding -> addStake(finding, fix));
      report.fixes.add(fix);
    }
    report.fixes.sort(FixEntry.MOST_VALUABLE_FIRST);
    return report;
  }

  /** A finding's planning raises the rank of the first fix that it points to. */
  private static void addStake(FindingEntry finding, FixEntry fix) {
    if (finding.fixedAt.indexOf(fix.place) == 0) {
      fix.planningMillis += finding.planningMillis;
      fix.occurrences =
          Math.max(fix.occurrences, finding.is(Kind.EXPRESSION) ? 1 : finding.occurrences);
      fix.urgent |= finding.is(Kind.OVERFLOW);
    }
  }

  private FindingEntry finding(Advisor advisor, Blame blame) {
    FindingEntry entry = new FindingEntry(blame, showsNames.test(blame.evidence.step));
    entry.fixedAt =
        book.adviceFor(advisor).stream()
            .filter(advice -> advice.fix.remedy != Remedy.NONE)
            .map(advice -> advice.loop.place().places())
            .collect(toList());
    List<Row> sites = blame.sites();
    entry.accept =
        sites.isEmpty() || entry.is(Kind.OVERFLOW)
            ? ""
            : Acceptance.of(advisor, sites.get(0).site());
    return entry;
  }

  private FindingEntry wholeFinding(Finding finding, Advisor peak) {
    Blame blame = new Blame(peak.evidence);
    FindingEntry entry = finding(peak, blame);
    PlanningTime planning = finding.planning();
    entry.id = finding.id;
    entry.totalMillis = Figures.millis(finding.totalNanos());
    entry.occurrences = finding.occurrences();
    entry.planningMillis = Figures.millis(planning.total());
    entry.phaseMillis = new LinkedHashMap<>();
    for (Phase phase : Phase.values()) {
      entry.phaseMillis.put(phase.key, Figures.millis(planning.in(phase)));
    }
    entry.points = entry.isIncident() ? emptyList() : TimePlot.pointsOf(blame);
    List<Row> sites = blame.sites();
    Map<Loop, FixEntry> fixes = new HashMap<>();
    entry.sites = new ArrayList<>();
    for (Row site : sites.subList(0, Math.min(sites.size(), MAX_SITES))) {
      Optional<Loop> own = peak.ancestry.loopOf(site.steps.get(0));
      boolean isTheIncident = entry.isIncident() && entry.sites.isEmpty();
      Optional<FixEntry> fix =
          (isTheIncident ? peak.culprits().stream().findFirst() : own)
              .map(
                  loop ->
                      fixes.computeIfAbsent(loop, key -> fix(book.adviceFor(peak, loop), null)));
      entry.sites.add(
          site(site, own.map(loop -> loop.steps).orElse(site.steps), fix, peak.evidence));
    }
    Incident incident = peak.evidence.incident;
    if (incident != null) {
      // Its calls may be in many lineages, or in none.
      entry.sites.get(0).calls = incident.loop == null ? 1 : incident.loop.atSite;
      entry.sites.get(0).millis = Figures.millis(incident.time.total());
    }
    if (sites.size() > MAX_SITES) {
      entry.otherSites = sites.size() - MAX_SITES;
      entry.otherLevels = sites.stream().skip(MAX_SITES).mapToInt(Row::levels).sum();
    }
    return entry;
  }

  private FindingEntry.SiteEntry site(
      Row row, List<Step> loop, Optional<FixEntry> fix, Evidence evidence) {
    CallSite site = row.site();
    FindingEntry.SiteEntry entry = new FindingEntry.SiteEntry();
    entry.setLine(site.frame);
    entry.operation = site.operation;
    entry.library = site.library;
    entry.calls = row.calls();
    entry.levels = row.levels();
    entry.millis = Figures.millis(row.nanos());
    entry.batches =
        row.calls() == 0 ? 0 : Dependencies.longestChain(loop, step -> step.site.equals(site));
    entry.ignored = row.ignored;
    entry.columnNames =
        row.columns().stream()
            .limit(showsNames.test(evidence.step) ? MAX_COLUMN_NAMES : 0)
            .collect(toList());
    entry.remedy = fix.map(known -> known.remedy).orElse("none");
    entry.fix = fix.map(known -> known.text).orElse(Causes.NO_REMEDY);
    entry.layers =
        fix.filter(known -> known.remedy.equals("layers"))
            .map(known -> known.layers.stream().map(layer -> layer.names).collect(toList()))
            .filter(names -> !names.contains(Collections.<String>emptyList()))
            .orElse(null);
    entry.callers = new ArrayList<>();
    for (Frame caller : site.callers) {
      LineEntry line = new LineEntry();
      line.setLine(caller);
      entry.callers.add(line);
    }
    return entry;
  }
}
