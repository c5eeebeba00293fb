package io.plandepth.finding;

import static java.util.Objects.requireNonNull;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Explosion.Growth;
import io.plandepth.lineage.Mark;
import io.plandepth.lineage.Step;
import io.plandepth.table.CappedTable;
import io.plandepth.table.WeakIdentityTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds each call to the limits, and keeps the findings. Its work per call does not grow. */
public final class Findings {
  private static final int MAX_FINDINGS = 200;
  private static final int MIN_NODES_OF_A_TIP = 10;

  private final CappedTable<String, Finding> byId;
  private final Map<CallSite, Step> tips = new ConcurrentHashMap<>();
  private final WeakIdentityTable<Step, Finding> explosions = new WeakIdentityTable<>();
  private final WeakIdentityTable<CallSite, Finding> lastIncidents = new WeakIdentityTable<>();
  private final AtomicInteger deepest = new AtomicInteger();

  public Findings(Consumer<String> notices) {
    byId =
        new CappedTable<>(
            MAX_FINDINGS,
            () ->
                notices.accept(
                    "There are "
                        + MAX_FINDINGS
                        + " findings. Further ones are neither logged nor reported."));
  }

  public Verdict judge(Step step, @Nullable Explosion explosion, Limits limits) {
    if (step.depth > deepest.get()) {
      deepest.accumulateAndGet(step.depth, Math::max);
    }
    Verdict verdict = new Verdict(step);
    Mark depthMark = judgeSize(Kind.DEPTH, step, limits, verdict);
    Mark nodesMark = judgeSize(Kind.NODES, step, limits, verdict);
    if (explosion != null) {
      judgeExplosion(new Evidence(explosion, step, limits), explosion, verdict);
    }
    verdict.step = step.marked(depthMark, nodesMark);
    for (Verdict.Entry entry : verdict.entries) {
      if (entry.evidence.kind == Kind.EXPRESSION) {
        explosions.put(verdict.step, entry.finding);
      }
    }
    if ((step.change.kind == Change.Kind.COMBINES || step.nodes > MIN_NODES_OF_A_TIP)
        && (tips.size() < MAX_FINDINGS || tips.containsKey(step.site))) {
      tips.put(step.site, verdict.step);
    }
    return verdict;
  }

  /**
   * Files slow planning or an overflow. Returns null if there is no room.
   *
   * @param doublings of the limit, which tell whether it is news
   * @param isNew false if this very incident has been filed before
   */
  public Verdict.@Nullable Entry file(Evidence evidence, int doublings, boolean isNew) {
    Finding finding = findingAt(requireNonNull(evidence.incident).site, evidence);
    if (finding == null) {
      return null;
    }
    finding.addIncident(evidence, isNew);
    boolean isNews =
        doublings > 0 && finding.claimLogging(evidence.limits.of(evidence.kind), doublings);
    return new Verdict.Entry(finding, evidence, isNews, null);
  }

  /** The findings that this plan's size is part of. */
  public Set<Finding> about(Step plan) {
    Set<Finding> found = new HashSet<>();
    for (Mark mark : Arrays.asList(plan.depthMark, plan.nodesMark)) {
      found.add(mark.findingId == null ? null : byId.get(mark.findingId));
    }
    for (Step step = plan; step != null; step = step.deepestInput) {
      found.add(explosions.get(step));
    }
    found.remove(null);
    return found;
  }

  /** By time lost, most first. */
  public List<Finding> ranked() {
    List<Finding> findings = byId.values();
    findings.removeIf(finding -> finding.occurrences() == 0);
    // Other threads add time during the sort, which needs keys that hold still.
    IdentityHashMap<Finding, Long> nanos = new IdentityHashMap<>();
    findings.forEach(finding -> nanos.put(finding, finding.lostNanos()));
    findings.sort(Comparator.comparingLong(finding -> -nanos.getOrDefault(finding, 0L)));
    return findings;
  }

  /** Each site's last call on a plan of some size. Only these lead to a loop's other frames. */
  public List<Step> tips() {
    return new ArrayList<>(tips.values());
  }

  /** The greatest Project depth seen, whether or not it crossed a limit. */
  public int deepest() {
    return deepest.get();
  }

  /** Lets the next application in this JVM log the same findings in its own log. */
  public void forgetLogging() {
    byId.values().forEach(Finding::forgetLogging);
  }

  /** A busy site files again at each call, and an id is slow to work out. */
  private @Nullable Finding findingAt(CallSite site, Evidence evidence) {
    Finding last = lastIncidents.get(site);
    if (last != null && last.peak().kind == evidence.kind) {
      return last;
    }
    Finding fresh = new Finding(evidence.kind, site, evidence);
    Finding finding = byId.addIfAbsent(fresh.id, fresh);
    if (finding != null) {
      lastIncidents.put(site, finding);
    }
    return finding;
  }

  private Mark judgeSize(Kind kind, Step step, Limits limits, Verdict verdict) {
    Mark mark = withIgnoredAmount(kind, step, limits.ignore);
    long limit = limits.of(kind);
    long counted = kind.sizeOf(step) - mark.ignored;
    if (limit == 0 || counted <= limit) {
      return mark;
    }
    Evidence evidence = new Evidence(kind, step, limits);
    int doublings = Limits.doublings(counted, limit);
    boolean crosses = doublings > Limits.doublings(mark.warnedAt, limit);
    if (crosses || (kind.addedBy(step) > 0 && !limits.ignore.covers(step.site))) {
      verdict.addOffence(evidence);
    }
    if (crosses) {
      return mark.warned(counted, cross(evidence, doublings, mark.findingId, verdict));
    }
    Finding finding = mark.findingId == null ? null : byId.get(mark.findingId);
    if (finding != null) {
      finding.addCall(evidence);
      verdict.entries.add(new Verdict.Entry(finding, evidence, false, null));
    }
    return mark;
  }

  private void judgeExplosion(Evidence evidence, Explosion explosion, Verdict verdict) {
    IgnoreList ignore = evidence.limits.ignore;
    double counted = (double) explosion.nodes;
    boolean hasCountedGrowth = false;
    for (Growth growth : explosion.growth) {
      boolean isIgnored = ignore.covers(growth.step.site);
      counted /= isIgnored ? growth.factor : 1;
      hasCountedGrowth |= !isIgnored;
    }
    int doublings = Limits.doublings((long) counted, evidence.limits.of(Kind.EXPRESSION));
    if (doublings > 0 && hasCountedGrowth && !ignore.covers(evidence.step.site)) {
      verdict.addOffence(evidence);
      cross(evidence, doublings, null, verdict);
    }
  }

  /** Files a crossing under its finding, and returns that finding's id. */
  private String cross(
      Evidence evidence, int doublings, @Nullable String previousId, Verdict verdict) {
    Blame blame = new Blame(evidence);
    Finding fresh = new Finding(evidence.kind, blame.heaviest().site(), evidence);
    Finding finding = byId.addIfAbsent(fresh.id, fresh);
    if (finding != null) {
      Finding former = null;
      if (finding.id.equals(previousId)) {
        finding.addCall(evidence);
      } else {
        finding.addOccurrence(blame);
        former = previousId == null ? null : byId.get(previousId);
      }
      if (former != null) {
        former.removeOccurrence();
      }
      boolean isNews = finding.claimLogging(evidence.limits.of(evidence.kind), doublings);
      verdict.entries.add(new Verdict.Entry(finding, evidence, isNews, former));
    }
    return fresh.id;
  }

  /** Adds this call to the ignored amount, or adds it all up again if the option has changed. */
  private static Mark withIgnoredAmount(Kind kind, Step step, IgnoreList ignore) {
    Mark inherited = kind.markOf(step);
    if (inherited.ignoreEntries.equals(ignore.entries)) {
      return ignore.covers(step.site)
          ? inherited.ignoring(ignore.entries, inherited.ignored + kind.addedBy(step))
          : inherited;
    }
    long ignored = 0;
    for (Step earlier = step; earlier != null; earlier = kind.inputOf(earlier)) {
      ignored += ignore.covers(earlier.site) ? kind.addedBy(earlier) : 0;
    }
    return inherited.ignoring(ignore.entries, ignored);
  }
}
