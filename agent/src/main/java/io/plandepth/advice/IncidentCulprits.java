package io.plandepth.advice;

import static java.util.Objects.requireNonNull;

import io.plandepth.blame.Ancestry;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Kind;
import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Cause;
import io.plandepth.lineage.PlanSize;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the loops behind slow planning or an overflow: the explosion if there is one, else what
 * made the plan large, else the incident's own cause.
 */
final class IncidentCulprits {
  private static final int MANY_DOUBLINGS = 4;

  final List<Loop> loops = new ArrayList<>();

  /** For a loop whose remedy goes by the cause, and not by its calls. */
  final Map<Loop, Fix> fixes = new HashMap<>();

  private final Evidence evidence;
  private final Incident incident;
  private final Ancestry ancestry;

  /**
   * @param largest the loop that added the most nodes
   */
  IncidentCulprits(
      Evidence evidence, Ancestry ancestry, @Nullable Loop largest, Collection<Loop> exploding) {
    this.evidence = evidence;
    this.incident = requireNonNull(evidence.incident);
    this.ancestry = ancestry;
    Fix own = Incidents.fixFor(incident, evidence.step);
    PlanSize size = evidence.step.size;
    boolean isLarge = size.nodes > evidence.limits.orDefault(Kind.NODES);
    boolean isDeep =
        size.depth > evidence.limits.orDefault(Kind.DEPTH) || incident.cause == Cause.DEEP_PLAN;
    boolean hasLoop = largest != null && largest.steps.size() > 1;
    boolean isSlow = evidence.kind == Kind.TIME;
    if (incident.cause == Cause.MANY_CALLS) {
      blameManyCalls(own);
    } else if (incident.cause == Cause.NESTED_CACHES && !evidence.step.caches().isEmpty()) {
      blame(ancestry.focusOn(evidence.step.caches().get(0)), own);
    } else if (isSlow && !exploding.isEmpty()) {
      loops.addAll(exploding);
    } else if (incident.cause == Cause.LIKE_QUERIES && largest != null && growsItsQuery(largest)) {
      loops.add(largest);
    } else if (own.remedy != Remedy.NONE && !(isSlow && isLarge && hasLoop)) {
      blameTheCall(own);
    } else if (largest != null && (isLarge || isDeep || builtMostOfThePlan(largest))) {
      loops.add(largest);
    } else if (incident.cause == Cause.DEEP_PLAN) {
      blameTheCall(new Fix(Remedy.CHECKPOINT, Reason.of(Reason.Kind.SINGLE_CALL)));
    }
  }

  /** True if each pass queries a plan that it has made larger, so no one query could serve all. */
  private boolean growsItsQuery(Loop loop) {
    return loop.repeats
        && loop.distanceTo(incident.site) >= 0
        && !loop.steps.stream().allMatch(step -> step.change.kind.touchesOnlyColumns());
  }

  /** Statements that each read an earlier view twice count as a loop, also where they are none. */
  private boolean builtMostOfThePlan(Loop loop) {
    long doublings =
        loop.steps.stream()
            .filter(step -> step.site.operation.equals("sql"))
            .filter(step -> 2 * step.addedNodes() > step.size.nodes)
            .count();
    return doublings >= MANY_DOUBLINGS
        || (loop.repeats && 2 * loop.added(Kind.NODES) > evidence.step.size.nodes);
  }

  private void blameManyCalls(Fix own) {
    Loop loop = ancestry.loopOf(evidence.step).filter(found -> found.repeats).orElse(null);
    if (loop != null
        && own.remedy == Remedy.UNITE_IN_PAIRS
        && !new Checkpoints(loop, ancestry, evidence).multiplies()) {
      blame(loop, own);
    } else if (loop != null && 2 * loop.steps.size() > requireNonNull(incident.loop).atSite) {
      loops.add(loop); // most of the calls are in this one lineage
    } else if (own.remedy == Remedy.FEWER_CALLS) {
      blameTheCall(own);
    }
  }

  private void blameTheCall(Fix fix) {
    CallSite site = incident.site;
    blame(
        ancestry.add(
            Step.standIn(site, evidence.step),
            fix.remedy.replacesALoop() ? site.nearestLoop() : site.applicationFrame()),
        fix);
  }

  private void blame(Loop loop, Fix fix) {
    fixes.put(loop, fix);
    loops.add(loop);
  }
}
