package io.plandepth.advice;

import io.plandepth.blame.Ancestry;
import io.plandepth.blame.Loop;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Limits;
import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Step;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Finds the loops that make a predicate explode. */
final class ExplodingLoops {
  private ExplodingLoops() {}

  /**
   * The fewest loops without which it is within the limit, each with the logarithm of its factor.
   */
  static Map<Loop, Double> of(Explosion explosion, Ancestry ancestry, Limits limits) {
    Map<Loop, Double> needed = new LinkedHashMap<>();
    explosion.parts().forEach(part -> ofPart(part, ancestry, limits).forEach(needed::putIfAbsent));
    return needed;
  }

  private static Map<Loop, Double> ofPart(Explosion part, Ancestry ancestry, Limits limits) {
    Map<Loop, Double> all = new HashMap<>();
    double excess = Math.log((double) part.nodes / (double) limits.orDefault(Kind.EXPRESSION));
    for (Explosion.Growth growth : part.growth) {
      Step step = growth.step;
      if (limits.ignore.covers(step.site)) {
        excess -= Math.log(growth.factor);
      } else {
        Loop loop =
            ancestry.loopOf(step).orElseGet(() -> ancestry.add(step, step.site.applicationFrame()));
        all.merge(loop, Math.log(growth.factor), Double::sum);
      }
    }
    Map<Loop, Double> needed = new LinkedHashMap<>();
    while (!all.isEmpty() && (needed.isEmpty() || excess > 0)) {
      Map.Entry<Loop, Double> most = Collections.max(all.entrySet(), Map.Entry.comparingByValue());
      needed.put(most.getKey(), most.getValue());
      excess -= most.getValue();
      all.remove(most.getKey());
    }
    return needed;
  }
}
