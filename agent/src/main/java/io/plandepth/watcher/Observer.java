package io.plandepth.watcher;

import io.plandepth.blame.Blame;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Finding;
import io.plandepth.finding.Findings;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Ledger;
import io.plandepth.finding.Limits;
import io.plandepth.finding.Verdict;
import io.plandepth.inlining.Explosions;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.CallSite.Source;
import io.plandepth.lineage.Cause;
import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Language;
import io.plandepth.lineage.PlanningTime;
import io.plandepth.lineage.Step;
import io.plandepth.options.Mode;
import io.plandepth.options.Options;
import io.plandepth.options.SessionOptions;
import io.plandepth.output.Log;
import io.plandepth.output.Reporter;
import io.plandepth.planning.Expense;
import io.plandepth.python.PythonLink;
import io.plandepth.query.Queries;
import io.plandepth.query.QueryObserver;
import io.plandepth.site.CallSites;
import io.plandepth.site.SharedServer;
import io.plandepth.site.StackSample;
import io.plandepth.spark.Call;
import io.plandepth.spark.Inputs;
import io.plandepth.spark.Lineages;
import io.plandepth.spark.Settings;
import io.plandepth.spark.SparkFrame;
import io.plandepth.table.WeakIdentityTable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The steps for one call: who called, what it added, and is that too much. */
final class Observer implements QueryObserver {
  final CallSites sites = new CallSites(Log::warnOnce);
  private final Findings findings =
      new Findings(evidence -> new Blame(evidence).heaviest().site(), Log::warnOnce);
  private final Ledger ledger = new Ledger();
  private final Reporter reporter = new Reporter(findings, ledger);
  final SlowLoops slowLoops = new SlowLoops(findings, ledger, reporter);
  private final WeakIdentityTable<Step, PlanningTime> planningByFrame = new WeakIdentityTable<>();
  final Lineages lineages =
      new Lineages(
          CallSite.withoutLine(
              "",
              Installation.isLate() ? Source.BEFORE_ATTACH : Source.NOT_WATCHED,
              Language.JAVA));
  final Queries queries = new Queries(this, sites, lineages);

  /** A trip belongs to no session, so it goes by the one that was used last. */
  private volatile @Nullable Map<String, String> latestSettings;

  /** Returns the options to observe a call's frame under, or null if they say off. */
  @Nullable Options admit(SparkFrame frame) {
    Options options = optionsOf(frame.settings());
    reporter.follow(frame, options);
    return options.mode == Mode.OFF ? null : options;
  }

  /** Returns the text to fail the call with, or null to let it return. */
  @Nullable String observe(
      Call call,
      SparkFrame frame,
      Options options,
      StackSample stack,
      long nanos,
      PlanningTime time) {
    CallSite site = sites.of(call.operation, stack);
    if (site == null
        || (site.source == Source.CONNECT_CLIENT && Installation.connectClientsWatchThemselves())) {
      return null;
    }
    site = SharedServer.ofCall(site, frame);
    Inputs inputs = lineages.inputsOf(call);
    Step step = lineages.stepFor(call, frame, inputs, site, nanos);
    ledger.add(site, step, nanos);
    if (step == null) {
      return null;
    }
    step.inputs().forEach(Step::noteUse);
    long limit = options.limits.of(Kind.EXPRESSION);
    Explosion explosion = limit == 0 ? null : Explosions.find(lineages, frame, inputs, step, limit);

    Verdict verdict = findings.judge(step, explosion, options.limits);
    lineages.remember(frame, verdict.step);
    reporter.tell(verdict, options);
    if (call.isStatement()) {
      slowLoops.notePlan(verdict.step);
    } else {
      Expense expense = Expense.ofCall(site, call.startNanos, Math.max(nanos, time.total()), time);
      slowLoops.add(expense, verdict.step, options.limits);
    }
    Offences.record(verdict);
    boolean fails = options.mode == Mode.FAIL && !verdict.offences.isEmpty();
    return fails ? reporter.answers.warning(verdict.offences.get(0)) : null;
  }

  /** Python has made these trips for the line that it told last. */
  void observeTrips(int trips, long nanos, Cause cause) {
    Map<String, String> seen = latestSettings;
    Map<String, String> settings = seen != null ? seen : Settings.ofApplication();
    Options options = SessionOptions.of(settings, Settings::ofApplication, Log::warnOnce);
    CallSite site = sites.ofPythonLine();
    if (options.mode != Mode.OFF && site != null) {
      slowLoops.addTrips(site, trips, nanos, cause, options.limits);
    }
  }

  @Override
  public boolean addToLoop(Expense query, @Nullable Step builder, Limits limits) {
    return slowLoops.add(query, builder, limits);
  }

  /** The text to fail a test with. */
  String failureFor(List<Evidence> peaks) {
    return reporter.answers.failure(peaks);
  }

  @Override
  public @Nullable Finding tell(
      Evidence evidence, int doublings, boolean isNew, PythonLink.Told python) {
    Verdict.Entry entry = findings.file(evidence, doublings, isNew);
    if (entry != null) {
      reporter.tell(entry, python);
    }
    return entry == null ? null : entry.finding;
  }

  /** Charges planning to a frame, and to the findings that its plan is part of. */
  @Override
  public void addPlanning(Step plan, PlanningTime more) {
    planningByFrame.merge(plan, more, PlanningTime::plus);
    // Each second is charged once, so only the likeliest cause gets it.
    List<Finding> causes = findings.about(plan);
    if (!causes.isEmpty()) {
      causes.get(0).addPlanning(more);
      reporter.noteChange(false);
    }
  }

  @Override
  public void follow(SparkFrame frame, Options options) {
    reporter.follow(frame, options);
  }

  @Override
  public void countPlanning(PlanningTime time) {
    reporter.countPlanning(time);
  }

  void reviewAdvice() {
    reporter.reviewAdvice();
  }

  String explain(SparkFrame frame) {
    Evidence evidence =
        new Evidence(Kind.DEPTH, lineages.lineageOf(frame), optionsOf(frame.settings()).limits);
    PlanningTime planning = planningByFrame.get(evidence.step);
    return reporter.answers.explanation(evidence, planning == null ? PlanningTime.NONE : planning);
  }

  @Override
  public Options optionsOf(Settings settings) {
    Map<String, String> live = settings.live();
    latestSettings = live;
    return SessionOptions.of(live, settings::atStart, Log::warnOnce);
  }
}
