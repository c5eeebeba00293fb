package io.plandepth.lineage;

/** How big one analyzed plan is. */
public final class PlanSize {
  public final int depth;

  /** Counted with repeats. */
  public final long nodes;

  public final int columns;

  public PlanSize(int depth, long nodes, int columns) {
    this.depth = depth;
    this.nodes = nodes;
    this.columns = columns;
  }
}
