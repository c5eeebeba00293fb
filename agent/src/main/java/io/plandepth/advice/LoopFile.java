package io.plandepth.advice;

import static java.util.Collections.singletonList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import io.plandepth.blame.Lines;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one loop in the source. It may have run for many frames and many callers,
 * and its one fix must hold for all of them.
 */
final class LoopFile {
  /** One run of the loop, and the fix for it if it may not merge. */
  static final class Run {
    final Loop loop;
    final Fix fix;
    final Fix unmerged;

    Run(Advisor advisor, Loop loop) {
      this(
          loop,
          advisor.fixFor(loop),
          advisor.checkpointsAt(loop).inLoop(Reason.of(Reason.Kind.OTHER_RUN)));
    }

    Run(Loop loop, Fix fix, Fix unmerged) {
      this.loop = loop;
      this.fix = fix;
      this.unmerged = unmerged;
    }

    /** An interval that is short only because this run is short says nothing of a larger run. */
    boolean overrules(Fix ofLargerRun) {
      boolean isShort = fix.interval >= loop.passes() - 1 && ofLargerRun.interval > 0;
      return (isShort ? fix.every(ofLargerRun.interval) : fix).overrules(ofLargerRun);
    }
  }

  private static final Comparator<Run> BY_SIZE =
      Comparator.<Run>comparingLong(run -> run.loop.added(Kind.DEPTH))
          .thenComparingLong(run -> run.loop.added(Kind.NODES));

  /** For each caller and remedy, the largest run with the most careful form of that remedy. */
  private final AtomicReference<List<Run>> runs;

  private final AtomicReference<@Nullable Fix> told = new AtomicReference<>();
  private final Job job;
  volatile boolean matters;
  volatile Run latest;

  /** The loop's runs in the plan to which it has added the most. */
  private volatile List<Loop> inFullestPlan;

  LoopFile(Job job, Advisor advisor, Loop loop) {
    this.job = job;
    this.latest = new Run(advisor, loop);
    this.runs = new AtomicReference<>(singletonList(latest));
    this.inFullestPlan = singletonList(loop);
  }

  void add(Advisor advisor, Loop loop) {
    List<Loop> inThisPlan = advisor.runsLike(loop);
    if (Loop.addedBy(inThisPlan, Kind.NODES) > Loop.addedBy(inFullestPlan, Kind.NODES)) {
      inFullestPlan = inThisPlan;
    }
    Run run = new Run(advisor, loop);
    latest = loop.last().madeAt - latest.loop.last().madeAt > 0 ? run : latest;
    // In one step: the report's thread may bring a run's start while the job's brings its end.
    runs.updateAndGet(known -> with(run, known));
  }

  private static List<Run> with(Run run, List<Run> known) {
    Loop loop = run.loop;
    List<Run> all = new ArrayList<>();
    Run kept = run;
    for (Run old : known) {
      // Loops with no known line all look alike, so only the latest counts.
      boolean isOutdated =
          outgrew(loop, old.loop) || (hasNoLine(loop) && !old.loop.steps.equals(loop.steps));
      boolean isAlike =
          old.fix.remedy == run.fix.remedy && Objects.equals(old.loop.caller(), loop.caller());
      if (outgrew(old.loop, loop)) {
        return known;
      } else if (!isOutdated && isAlike) {
        kept = both(old, run);
      } else if (!isOutdated) {
        all.add(old);
      }
    }
    all.add(kept);
    return all;
  }

  /**
   * False for calls that only share a line with this loop: straight code that ends in its first
   * pass, or the calls around one whose remedy is for a cause of slow planning.
   */
  boolean learnsFrom(Loop other) {
    Run known = latest;
    return !isForACause(known.fix) && (other.repeats || !known.loop.repeats);
  }

  /** The fix for the largest run, unless another run speaks against it. */
  Advice advice() {
    List<Run> all = requireNonNull(runs.get());
    Run main = Collections.max(all, BY_SIZE.thenComparing(run -> run.fix.remedy));
    // One line may run unlike queries, and a cause's remedy is for its own query alone.
    Run last = latest;
    if (isForACause(main.fix) && isForACause(last.fix)) {
      return new Advice(last.loop, last.fix);
    }
    Fix fix = main.fix;
    for (Run other : all) {
      // A run of one pass has nothing to merge, and shows nothing about the loop.
      if (other.loop.steps.size() > Math.max(1, fix.layers.size()) && other.overrules(fix)) {
        boolean isForAll =
            !fix.keepsRows()
                || (Objects.equals(other.loop.caller(), main.loop.caller())
                    && !fix.overrules(other.fix));
        fix =
            isForAll
                ? other.fix
                : main.unmerged.because(Reason.of(Reason.Kind.OTHER_RUN, other.loop.last(), 0));
      }
    }
    // A run that stayed under the limits is on no file.
    if (fix.keepsRows() && job.ledger.hasHarderCallsThan(callsThatFit(fix, all))) {
      fix = main.unmerged.because(Reason.of(Reason.Kind.OTHER_RUN, main.loop.last(), 0));
    }
    Fix earlier = told.get();
    if (earlier != null
        && earlier.remedy == fix.remedy
        && !fix.overrules(earlier)
        && fix.interval > 0) {
      fix = fix.every(earlier.interval);
    }
    return new Advice(main.loop, fix, uncheckedCallers(main.loop, all, fix), inFullestPlan);
  }

  /** The same advice, but with one run's own counts and column names, if they fit it. */
  Advice adviceFor(Loop loop, Fix own) {
    Advice forAll = advice();
    boolean fits =
        own.remedy == forAll.fix.remedy
            && !forAll.fix.overrules(own)
            && loop.place().first().equals(forAll.loop.place().first());
    return fits
        ? new Advice(loop, own.every(forAll.fix.interval), forAll.otherCallers, singletonList(loop))
        : forAll;
  }

  /** Notes that the log is about to give this fix. Returns false if it has given one as good. */
  boolean tell(Fix fix) {
    Fix earlier = told.getAndUpdate(old -> isNews(fix, old) ? fix : old);
    return isNews(fix, earlier) || hasNoLine(latest.loop);
  }

  boolean wasTold() {
    return told.get() != null;
  }

  /** True if the log has given a fix that must not be followed. */
  boolean needsCorrecting() {
    Fix earlier = told.get();
    return earlier != null && advice().fix.overrules(earlier);
  }

  void toldAs(LoopFile other) {
    told.set(other.told.get());
  }

  void forgetTelling() {
    told.set(null);
  }

  private static List<Step> callsThatFit(Fix merge, List<Run> runs) {
    return runs.stream()
        .filter(run -> run.fix.keepsRows() && !run.fix.overrules(merge))
        .flatMap(run -> run.loop.steps.stream())
        .collect(toList());
  }

  private Lines uncheckedCallers(Loop loop, List<Run> checked, Fix fix) {
    Set<@Nullable Frame> known =
        checked.stream()
            .flatMap(run -> run.loop.steps.stream().map(step -> run.loop.callerOf(step.site)))
            .collect(toSet());
    return new Lines(
        job.ledger.accounts().stream()
            .filter(account -> fix.keepsRows() && loop.distanceTo(account.site) >= 0)
            .map(account -> loop.callerOf(account.site))
            .filter(caller -> caller != null && !known.contains(caller)));
  }

  private static boolean isNews(Fix fix, @Nullable Fix earlier) {
    return earlier == null
        || (isForACause(fix) && fix.reason.cause != earlier.reason.cause)
        || fix.overrules(earlier)
        || (fix.keepsRows() && !earlier.keepsRows());
  }

  private static boolean isForACause(Fix fix) {
    return fix.reason.kind == Reason.Kind.INCIDENT;
  }

  private static boolean outgrew(Loop longer, Loop shorter) {
    return longer.steps.size() > shorter.steps.size() && longer.steps.contains(shorter.last());
  }

  private static boolean hasNoLine(Loop loop) {
    return loop.lines.first().line == 0;
  }

  private static Run both(Run old, Run now) {
    Run larger = BY_SIZE.compare(now, old) >= 0 ? now : old;
    Run other = larger.equals(now) ? old : now;
    return other.overrules(larger.fix) ? new Run(larger.loop, other.fix, larger.unmerged) : larger;
  }
}
