package io.plandepth.watcher;

import static java.util.Objects.requireNonNull;

import io.plandepth.finding.Evidence;
import io.plandepth.finding.Finding;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Cause;
import io.plandepth.lineage.Phase;
import io.plandepth.lineage.PlanningTime;
import io.plandepth.lineage.Step;
import io.plandepth.options.Mode;
import io.plandepth.options.Options;
import io.plandepth.planning.Overflows;
import io.plandepth.planning.Profile;
import io.plandepth.planning.Query;
import io.plandepth.planning.Region;
import io.plandepth.planning.Sampler;
import io.plandepth.python.PythonLink;
import io.plandepth.spark.Call;
import io.plandepth.spark.Execution;
import io.plandepth.spark.Settings;
import io.plandepth.spark.Shapes;
import io.plandepth.spark.SparkFrame;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One call or action while Spark plans it: is that taking too long, and whose line is it. */
final class WatchedQuery {
  private static final Map<String, WatchedQuery> BY_ACTION = new ConcurrentHashMap<>();

  private final Query query;
  private final @Nullable Call call;
  private final PythonLink.Told python = PythonLink.current();
  private final AtomicInteger doublingsTold = new AtomicInteger();
  private final AtomicReference<PlanningTime> charged = new AtomicReference<>(PlanningTime.NONE);

  // The planning thread sets these, as the sampler must not wait for a lock of Spark's.
  private volatile @Nullable Execution execution;
  private volatile @Nullable Options options;
  private volatile @Nullable SparkFrame analyzed;
  private volatile @Nullable SparkFrame optimized;
  private volatile @Nullable Step builder;
  private boolean isInAction;

  private volatile @Nullable Profile profile;
  private volatile @Nullable CallSite site;
  private volatile @Nullable Finding finding;

  private WatchedQuery(Query query, @Nullable Call call) {
    this.query = query;
    this.call = call;
  }

  static @Nullable WatchedQuery of(Query query) {
    return (WatchedQuery) query.subject;
  }

  /** Spark generates code and plans subqueries on threads of its own. */
  static @Nullable Query helpedByThisThread() {
    return BY_ACTION.values().stream()
        .findAny()
        .map(any -> requireNonNull(any.execution).actionOfThisThread())
        .map(BY_ACTION::get)
        .map(helped -> helped.query)
        .orElse(null);
  }

  static void entering(
      Query query, Region region, @Nullable Object execution, @Nullable Call call) {
    WatchedQuery watched = of(query);
    if (watched == null) {
      watched = new WatchedQuery(query, call);
      query.subject = watched;
    }
    if (Thread.currentThread().equals(query.thread)) {
      watched.learn(region, execution);
    }
  }

  void sampled(Thread thread, PlanningTime soFar, Phase phase, StackTraceElement[] stack) {
    // A moment later, the thread may have left the call.
    if (site == null && options != null && thread.equals(query.thread)) {
      site = observer().sites.ofPlanning(thread, stack, python);
    }
    Profile samples = profile == null ? new Profile() : profile;
    profile = samples;
    samples.add(phase, stack);
    warnIfSlow(soFar);
  }

  void leftRegion(boolean isOver, @Nullable Throwable thrown) {
    if (isOver && isInAction) {
      BY_ACTION.values().removeIf(this::equals);
    }
    // Many short phases can pass the limit between two of the sampler's looks.
    warnIfSlow(query.time());
    if (isOver && options != null && options.mode != Mode.OFF) {
      observer().countPlanning(query.time().total());
    }
    if (isOver && thrown != null) {
      warnIfOverflow(thrown);
    }
    if (isOver && (builder != null || finding != null)) {
      charge(query.time());
    }
    if (isOver && finding != null) {
      file(Kind.TIME, slowness(query.time()), 0, false);
    }
  }

  private void learn(Region region, @Nullable Object planned) {
    Observer observer = Watcher.observer();
    if (observer == null) {
      return;
    }
    if (execution == null && planned != null) {
      execution = new Execution(planned);
      SparkFrame written = execution.asWritten();
      options = Observer.optionsOf(written.settings());
      if (region != Region.ANALYSIS || call == null || !call.onlyBuilds()) {
        observer.follow(written, options);
      }
    }
    Execution known = execution;
    if (known == null || options == null || options.mode == Mode.OFF) {
      return;
    }
    if (region == Region.OPTIMIZER || region == Region.PHYSICAL || region == Region.ADAPTIVE) {
      // A call may run other queries than the one that it began with.
      if (planned != null || !query.isCall) {
        learnPlans(region, planned == null ? known : new Execution(planned));
      }
    }
    String action = isInAction && region != Region.ACTION ? known.actionOfThisThread() : null;
    if (action != null) {
      BY_ACTION.put(action, this);
    }
    isInAction |= region == Region.ACTION;
  }

  /** Takes only plans that the phases before this one have made. */
  private void learnPlans(Region region, Execution planned) {
    if (analyzed == null && (region != Region.OPTIMIZER || planned.isAnalyzedBeforeOptimizing())) {
      analyzed = planned.analyzed();
      builder = observer().lineages.builderOf(analyzed);
    }
    if (optimized == null && region == Region.PHYSICAL) {
      optimized = planned.optimized();
    }
  }

  private void warnIfSlow(PlanningTime soFar) {
    Options known = options;
    int doublings =
        known == null || known.mode == Mode.OFF ? 0 : known.limits.doublingsOfTime(soFar.total());
    int told = doublingsTold.get();
    if (known != null && doublings > told && doublingsTold.compareAndSet(told, doublings)) {
      Incident incident = slowness(soFar);
      if (!known.limits.ignore.covers(incident.site)) {
        finding = file(Kind.TIME, incident, doublings, finding == null);
        charge(soFar);
      }
    }
  }

  private void warnIfOverflow(Throwable thrown) {
    Cause hinted = Overflows.causeInTrace(thrown);
    if (hinted == null) {
      return;
    }
    // Parsing, and Spark 4's converting of a Column, come before there is a query.
    Settings settings = options != null || call == null ? null : Settings.of(call);
    options = settings == null ? options : Observer.optionsOf(settings);
    if (options != null && options.mode != Mode.OFF) {
      Cause measured =
          execution == null || hinted == Cause.DEEP_SQL
              ? Cause.UNKNOWN
              : new Shapes(execution.asWritten()).whatIsTooDeep();
      Cause cause = measured == Cause.UNKNOWN ? hinted : measured;
      file(Kind.OVERFLOW, Incident.ofQuery(site(), query.time(), cause, "", false), 1, true);
    }
  }

  private Incident slowness(PlanningTime time) {
    Profile samples = profile == null ? new Profile() : profile;
    Phase phase = time.longest();
    String rule = samples.topRule(phase);
    return Incident.ofQuery(
        site(), time, causeOf(samples, phase), rule, samples.isMostly(phase, rule));
  }

  private Cause causeOf(Profile samples, Phase phase) {
    SparkFrame plan =
        analyzed != null ? analyzed : execution == null ? null : execution.asWritten();
    Shapes shapes = plan == null ? null : new Shapes(plan);
    if (shapes != null && shapes.copiesCtesOften()) {
      return Cause.SHARED_CTES;
    } else if (samples.isMostly(phase, Cause.CONSTRAINTS)) {
      return Cause.CONSTRAINTS;
    } else if (samples.isMostly(phase, Cause.PARTITION_PRUNING)
        && optimized != null
        && new Shapes(optimized).prunesPartitionsOften()) {
      return Cause.PARTITION_PRUNING;
    }
    return shapes != null && shapes.hasManyWindows() ? Cause.MANY_WINDOWS : Cause.UNKNOWN;
  }

  private CallSite site() {
    CallSite known = site;
    if (known == null) {
      known = observer().sites.ofPlanning(query.thread, Sampler.stackOf(query.thread), python);
      site = known;
    }
    return known;
  }

  private @Nullable Finding file(Kind kind, Incident incident, int doublings, boolean isNew) {
    Observer observer = observer();
    Step plan = builder != null ? builder : call == null ? null : observer.lineages.builderOf(call);
    Evidence evidence = new Evidence(kind, incident, plan, requireNonNull(options).limits);
    return observer.tell(evidence, doublings, isNew, python);
  }

  /** Adds the time since the last charge to this query's finding, and to its plan's. */
  private void charge(PlanningTime soFar) {
    PlanningTime more = soFar.since(requireNonNull(charged.getAndSet(soFar)));
    if (finding != null) {
      finding.addPlanning(more);
    }
    if (builder != null) {
      // A call's analysis counts as building.
      observer()
          .addPlanning(
              builder, query.isCall ? more.plus(Phase.ANALYSIS, -more.in(Phase.ANALYSIS)) : more);
    }
  }

  private static Observer observer() {
    return requireNonNull(Watcher.linked());
  }
}
