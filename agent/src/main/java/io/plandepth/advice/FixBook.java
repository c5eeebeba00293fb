package io.plandepth.advice;

import static java.util.stream.Collectors.toList;

import io.plandepth.blame.Loop;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The job's loops, each with one fix, and which of those fixes the log has given. */
public final class FixBook {
  private static final int MAX_LINES = 2000;
  private static final int MAX_FIXES_IN_A_WARNING = 3;

  private final Job job;

  /** A loop of several lines is filed under each. */
  private final Map<Object, LoopFile> byLine = new ConcurrentHashMap<>();

  private final @Nullable FixBook original;

  public FixBook(Job job) {
    this(job, null);
  }

  private FixBook(Job job, @Nullable FixBook original) {
    this.job = job;
    this.original = original;
  }

  /**
   * An empty book, for a text about a few plans. It keeps the intervals that this one has given.
   */
  public FixBook blankCopy() {
    return new FixBook(job, this);
  }

  /** Files each loop of a plan that matters, or that is on file because another plan needed it. */
  public Advisor read(Evidence evidence) {
    Advisor advisor = new Advisor(evidence, job);
    advisor.ancestry.loops.stream()
        .filter(advisor::matters)
        .forEach(loop -> file(advisor, loop).matters = true);
    for (Loop loop : advisor.ancestry.loops) {
      if (loop.steps.size() > 1
          && !advisor.matters(loop)
          && find(loop).filter(file -> file.learnsFrom(loop)).isPresent()) {
        file(advisor, loop);
      }
    }
    return advisor;
  }

  /** Files every loop of a plan, whatever the limits. */
  public Advisor readAll(Evidence evidence) {
    Advisor advisor = read(evidence);
    for (Loop loop : advisor.ancestry.loops) {
      if (advisor.fixFor(loop).remedy != Remedy.NONE
          && loop.added(Kind.NODES) > 1
          && (loop.repeats || loop.added(Kind.DEPTH) > 1)) {
        file(advisor, loop).matters = true;
      }
    }
    return advisor;
  }

  public Advice adviceFor(Advisor advisor, Loop loop) {
    Fix own = advisor.fixFor(loop);
    return find(loop).map(file -> file.adviceFor(loop, own)).orElseGet(() -> new Advice(loop, own));
  }

  /** What a warning about this plan is to say: a few fixes, or that they were given before. */
  public List<Advice> adviceFor(Advisor advisor) {
    Map<Object, Advice> byFile = new LinkedHashMap<>();
    for (Loop loop : advisor.culprits()) {
      Advice advice = adviceFor(advisor, loop);
      // A chain that is still growing may become too long to compose.
      if (advice.fix.reason.kind == Reason.Kind.REWRITTEN
          && advisor.evidence.step.isJustAfter(loop.last())) {
        advice =
            new Advice(
                loop,
                advisor
                    .checkpointsAt(loop)
                    .inLoop(Reason.of(Reason.Kind.UNCOMPOSABLE, loop.last(), 0)));
      }
      byFile.putIfAbsent(find(loop).map(Object.class::cast).orElse(loop), advice);
    }
    return byFile.values().stream().limit(MAX_FIXES_IN_A_WARNING).collect(toList());
  }

  /** Notes that the log is about to give this advice. Returns false if it has given it already. */
  public boolean tell(Advice advice) {
    return find(advice.loop).map(file -> file.tell(advice.fix)).orElse(true);
  }

  /** The plan's heaviest loop, if its warning came when another was heavier. It is given once. */
  public Optional<Advice> takeHeavierLoop(Advisor advisor) {
    return advisor.culprits().stream()
        .limit(advisor.evidence.incident == null ? 1 : 0)
        .filter(loop -> find(loop).filter(file -> !file.wasTold()).isPresent())
        .map(loop -> adviceFor(advisor, loop))
        .filter(advice -> advice.fix.remedy != Remedy.NONE && tell(advice))
        .findFirst();
  }

  /** The advice that takes the place of wrong advice for this plan's loops. Each is given once. */
  public List<Advice> takeCorrections(Advisor advisor) {
    List<Advice> corrections = new ArrayList<>();
    for (Loop loop : advisor.ancestry.loops) {
      Advice advice =
          find(loop).filter(LoopFile::needsCorrecting).map(LoopFile::advice).orElse(null);
      if (advice != null && tell(advice)) {
        corrections.add(advice);
      }
    }
    return corrections;
  }

  /** One entry for each loop that matters and has a remedy, in no order. */
  public List<Advice> all() {
    return all(step -> true);
  }

  /** The same, for the loops whose latest call passes a test. */
  public List<Advice> all(Predicate<Step> listed) {
    return byLine.values().stream()
        .distinct()
        .filter(file -> file.matters && listed.test(file.latest.loop.last()))
        .map(LoopFile::advice)
        .filter(advice -> advice.fix.remedy != Remedy.NONE)
        .collect(toList());
  }

  /** The next application has a log of its own. */
  public void forgetTelling() {
    byLine.values().forEach(LoopFile::forgetTelling);
  }

  private Optional<LoopFile> find(Loop loop) {
    return keysOf(loop).map(byLine::get).filter(Objects::nonNull).findFirst();
  }

  private LoopFile file(Advisor advisor, Loop loop) {
    LoopFile known = find(loop).orElse(null);
    LoopFile file = known != null ? known : new LoopFile(job, advisor, loop);
    if (original != null) {
      original.find(loop).ifPresent(file::toldAs);
    }
    if (byLine.size() < MAX_LINES) {
      keysOf(loop).forEach(key -> byLine.putIfAbsent(key, file));
    }
    // Another thread may have filed the same loop meanwhile.
    LoopFile filed = find(loop).orElse(file);
    filed.add(advisor, loop);
    return filed;
  }

  private static Stream<Object> keysOf(Loop loop) {
    Frame first = loop.lines.first();
    return first.line == 0
        ? Stream.of(loop.site.route)
        : Stream.concat(loop.place().frames().stream(), loop.lines.frames().stream())
            .map(Object.class::cast);
  }
}
