package io.plandepth.advice;

import static java.util.Collections.singletonList;
import static java.util.Collections.unmodifiableList;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.plandepth.blame.Ancestry;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Counts;
import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Works out, for one plan, which of its loops matter and the fix for each. */
public final class Advisor {
  /** A loop that adds less than this part of a limit is listed only if it is needed. */
  private static final int SMALL_PART = 10;

  /** One call that adds fewer levels than this is not worth changing by itself. */
  private static final int MIN_LEVELS_OF_A_DEEP_CALL = 10;

  public final Evidence evidence;
  public final Ancestry ancestry;
  private final Job job;
  private final Map<Frame, List<Loop>> runsByPlace;
  private final Map<Loop, Fix> fixes = new HashMap<>();
  private final Map<Loop, Fix> explosions = new LinkedHashMap<>();
  private final List<Loop> culprits = new ArrayList<>();

  Advisor(Evidence evidence, Job job) {
    this.evidence = evidence;
    this.job = job;
    this.ancestry = new Ancestry(evidence);
    this.runsByPlace =
        ancestry.loops.stream()
            .filter(loop -> loop.repeats)
            .collect(groupingBy(loop -> loop.place().first()));
    Map<Explosion, Set<Loop>> exploding = new HashMap<>();
    for (Step step : ancestry.steps) {
      if (step.marks.explosion != null) {
        exploding.computeIfAbsent(step.marks.explosion, first -> addExplosion(step, first));
      }
    }
    if (evidence.incident != null) {
      Loop largest = heaviestFirst(Kind.NODES).stream().findFirst().orElse(null);
      IncidentCulprits found =
          new IncidentCulprits(evidence, ancestry, largest, explosions.keySet());
      culprits.addAll(found.loops);
      fixes.putAll(found.fixes);
    } else if (evidence.explosion == null) {
      addHeaviest(evidence.kind);
    } else {
      culprits.addAll(requireNonNull(exploding.get(evidence.explosion)));
    }
  }

  /** The loops to mend for this plan to be under its limit, the heaviest first. */
  public List<Loop> culprits() {
    return unmodifiableList(culprits);
  }

  /** The loops of the lineage that count toward a limit, the heaviest first. */
  public List<Loop> heaviestFirst(Kind kind) {
    return ancestry.mainLoops.stream()
        .filter(loop -> countedIn(loop, kind) > 0)
        .sorted(Comparator.comparingLong(loop -> -countedIn(loop, kind)))
        .collect(toList());
  }

  /** What the loop adds, less what is ignored. An accepted loop can still make a query slow. */
  public long countedIn(Loop loop, Kind kind) {
    return loop.steps.stream()
        .filter(step -> evidence.incident != null || !evidence.limits.ignore.covers(step.site))
        .mapToLong(kind::addedBy)
        .reduce(0, Counts::add);
  }

  /** This run of a loop, and its other runs in the plan. */
  List<Loop> runsLike(Loop loop) {
    List<Loop> runs = loop.repeats ? runsByPlace.get(loop.place().first()) : null;
    return runs != null && loop.place().first().line > 0 ? runs : singletonList(loop);
  }

  /** True if it belongs on the job's list, whether or not this plan needs it mended. */
  boolean matters(Loop loop) {
    boolean isLarge = addsMuch(loop, Kind.DEPTH) || addsMuch(loop, Kind.NODES);
    return culprits.contains(loop)
        || explosions.containsKey(loop)
        || (isLarge && loop.steps.size() > 2 && (loop.repeats || fixFor(loop).keepsRows()));
  }

  private boolean addsMuch(Loop loop, Kind kind) {
    long added =
        runsLike(loop).stream().mapToLong(run -> countedIn(run, kind)).reduce(0, Counts::add);
    return evidence.excess(kind) > 0
        && Counts.multiply(added, SMALL_PART) >= evidence.limits.of(kind);
  }

  Fix fixFor(Loop loop) {
    Fix known = fixes.get(loop);
    Fix fix = known != null ? known : workOut(loop);
    fixes.put(loop, fix);
    return fix;
  }

  Checkpoints checkpointsAt(Loop loop) {
    return new Checkpoints(loop, ancestry, evidence);
  }

  private Fix workOut(Loop loop) {
    Checkpoints checkpoints = checkpointsAt(loop);
    CallSite site = loop.site;
    Fix forExplosion = explosions.get(loop);
    long runs = loop.cellRuns();
    if (runs > 1 && loop.added(Kind.DEPTH) / runs <= evidence.limits.orDefault(Kind.DEPTH)) {
      return new Fix(Remedy.RUN_CELL_ONCE, Reason.of(Reason.Kind.CELL_RERUN, null, runs));
    } else if (forExplosion != null) {
      return forExplosion;
    } else if (!site.wasWatched()) {
      return checkpoints.once(Reason.of(Reason.Kind.NOT_WATCHED));
    } else if (loop.steps.size() == 1) {
      return forSingleCall(loop);
    } else if (loop.isALibrarys()) {
      return forLibrary(loop);
    } else if (site.library != null) {
      return checkpoints.inLoop(Reason.of(Reason.Kind.CALLS_LIBRARY, null, loop.passes()));
    }
    Step combining = MergeRules.obstacleIn(loop.steps);
    if (loop.repeats && checkpoints.multiplies()) {
      return checkpoints.inLoop(Reason.of(Reason.Kind.MULTIPLIES, combining, 0));
    }
    Step inLibrary =
        loop.steps.stream().filter(step -> step.site.library != null).findFirst().orElse(null);
    return inLibrary != null
        ? checkpoints.inLoop(Reason.of(Reason.Kind.OBSTACLE, inLibrary, 0))
        : new Merges(loop, ancestry, job, checkpoints::inLoop).fix();
  }

  private Fix forSingleCall(Loop loop) {
    if (loop.site.source == CallSite.Source.CONNECT_CLIENT || loop.site.isSentWhole()) {
      return new Fix(Remedy.NONE, Reason.of(Reason.Kind.SENT_WHOLE));
    }
    Reason reason = Reason.of(Reason.Kind.SINGLE_CALL);
    return culprits.contains(loop) || loop.added(Kind.DEPTH) >= MIN_LEVELS_OF_A_DEEP_CALL
        ? checkpointsAt(loop).once(reason)
        : new Fix(Remedy.NONE, reason);
  }

  private Fix forLibrary(Loop loop) {
    Fix forCaller = checkpointsAt(loop).once(Reason.of(Reason.Kind.INSIDE_LIBRARY));
    if (CallSite.SPARK_ML.equals(loop.site.library)
        || CallSite.PANDAS_ON_SPARK.equals(loop.site.library)) {
      return forCaller;
    }
    Loop part = loop.slowestPart();
    return forCaller.andForOwner(
        new Advice(part, new Merges(part, ancestry, job, checkpointsAt(part)::inLoop).fix()));
  }

  private void addHeaviest(Kind kind) {
    long excess = evidence.excess(kind);
    for (Loop loop : heaviestFirst(kind)) {
      if (excess <= 0 || (loop.steps.size() == 1 && !culprits.isEmpty())) {
        return;
      }
      culprits.add(loop);
      excess -= countedIn(loop, kind) - fixFor(loop).layers.size();
    }
  }

  /** Returns the loops that make it explode. */
  private Set<Loop> addExplosion(Step filter, Explosion explosion) {
    Map<Loop, Double> logGrowth = ExplodingLoops.of(explosion, ancestry, evidence.limits);
    logGrowth.forEach(
        (loop, growth) -> explosions.putIfAbsent(loop, checkpointsAt(loop).before(filter, growth)));
    return logGrowth.keySet();
  }
}
