package io.plandepth.finding;

import io.plandepth.lineage.Explosion;
import io.plandepth.lineage.Step;
import org.jspecify.annotations.Nullable;

/** One lineage at one moment: all that is needed to work out blame and the fix later. */
public final class Evidence {
  public final Kind kind;
  public final Step step;
  public final Limits limits;

  /** Project levels, plan nodes or predicate nodes, with what is ignored included. */
  public final long size;

  /** Set for an exploding expression, whose {@link #step} is the filter or the join. */
  public final @Nullable Explosion explosion;

  public Evidence(Kind kind, Step step, Limits limits) {
    this.kind = kind;
    this.step = step;
    this.limits = limits;
    this.size = kind.sizeOf(step);
    this.explosion = null;
  }

  public Evidence(Explosion explosion, Step step, Limits limits) {
    this.kind = Kind.EXPRESSION;
    this.step = step;
    this.limits = limits;
    this.size = explosion.nodes;
    this.explosion = explosion;
  }
}
