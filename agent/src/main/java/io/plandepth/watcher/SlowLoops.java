package io.plandepth.watcher;

import io.plandepth.blame.Ancestry;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Findings;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Ledger;
import io.plandepth.finding.Limits;
import io.plandepth.finding.Verdict;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Cause;
import io.plandepth.lineage.PlanningTime;
import io.plandepth.lineage.Step;
import io.plandepth.output.Reporter;
import io.plandepth.planning.Expense;
import io.plandepth.planning.LoopClock;
import io.plandepth.planning.Run;
import io.plandepth.python.PythonLink;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Warns of a loop whose many small steps add up. */
final class SlowLoops {
  private static final class OfThread {
    final LoopClock clock = new LoopClock();

    /** The time in calls and queries that Python has counted as quick trips, too. */
    long quickNanos;

    WeakReference<@Nullable Step> latestPlan = new WeakReference<>(null);
  }

  private final ThreadLocal<OfThread> threads = ThreadLocal.withInitial(OfThread::new);
  private final Findings findings;
  private final Ledger ledger;
  private final Reporter reporter;

  SlowLoops(Findings findings, Ledger ledger, Reporter reporter) {
    this.ledger = ledger;
    this.findings = findings;
    this.reporter = reporter;
  }

  /**
   * Returns true if the loop has a finding, which then takes this time.
   *
   * @param plan the last call that built the plan that the time went into
   */
  boolean add(Expense expense, @Nullable Step plan, Limits limits) {
    long nanos = expense.time.total();
    OfThread thread = threads.get();
    thread.quickNanos += nanos < PythonLink.QUICK_NANOS ? nanos : 0;
    // A call that is slow by itself has been told of as a query.
    if (limits.of(Kind.TIME) == 0 || limits.doublingsOfTime(nanos) > 0) {
      return false;
    }
    if (limits.ignore.covers(expense.site)) {
      // Without an account, this entry of ignore would be reported as matching nothing.
      ledger.addTime(expense.site, 0);
      return false;
    }
    Run run = thread.clock.add(expense, System.nanoTime());
    if (plan != null) {
      notePlan(plan);
      run.notePlan(plan);
    }
    // A cause's remedy needs the plan of the very operation that the finding names.
    if (run.isAtSite(expense)) {
      judge(run, run.cause() == Cause.UNKNOWN ? run.largestPlan() : plan, limits);
    }
    return run.isFiled();
  }

  /** A statement goes on the clock as a query, before the step for its plan is made. */
  void notePlan(Step plan) {
    threads.get().latestPlan = new WeakReference<>(plan);
  }

  void addTrips(CallSite site, int trips, long nanos, Cause cause, Limits limits) {
    OfThread thread = threads.get();
    long ownNanos = Math.max(0, nanos - thread.quickNanos);
    add(Expense.ofTrips(site, System.nanoTime(), trips, ownNanos, cause), null, limits);
    thread.quickNanos = 0;
  }

  /** A stream that never rests is no slow loop, so each micro-batch is timed by itself. */
  void beginMicroBatch() {
    threads.remove();
  }

  private void judge(Run run, @Nullable Step plan, Limits limits) {
    int doublings = limits.doublingsOfTime(run.time().total());
    boolean isNews = doublings > run.doublings && !hasFindingOfSize(run.site());
    run.doublings = doublings;
    if (!isNews && !run.isFiled()) {
      return;
    }
    Incident incident = Incident.ofLoop(run.site(), run.time(), run.cause(), run.tally());
    Evidence evidence = new Evidence(Kind.TIME, incident, plan, limits);
    Verdict.Entry entry = findings.file(evidence, isNews ? doublings : 0, !run.isFiled());
    if (entry != null) {
      PlanningTime more = run.charge();
      entry.finding.addBuilding(more.building());
      entry.finding.addPlanning(more.afterBuilding());
      ledger.addTime(run.site(), run.chargeTrips());
      reporter.tell(entry, PythonLink.current());
    }
  }

  /** Such a finding has the loop's time added to it already. */
  private boolean hasFindingOfSize(CallSite site) {
    Step plan = threads.get().latestPlan.get();
    return plan != null
        && findings.about(plan).stream()
            .flatMap(finding -> new Ancestry(finding.peak()).mainLoops.stream())
            .anyMatch(loop -> loop.repeats && loop.distanceTo(site) >= 0);
  }
}
