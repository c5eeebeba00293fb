package io.plandepth.lineage;

import org.jspecify.annotations.Nullable;

/**
 * One call in a lineage, and the size of the plan that it returned. A step points back to the steps
 * of its inputs, so branches share their tails and never see each other.
 */
public final class Step {
  public final CallSite site;
  public final Change change;

  /** Time spent inside Spark. */
  public final long nanos;

  // Not a PlanSize: one step lives per plan level, and an object header is a sixth of it.
  public final int depth;
  public final long nodes;
  public final int columns;

  public final @Nullable Step deepestInput;
  public final @Nullable Step largestInput;
  public final Mark depthMark;
  public final Mark nodesMark;

  /** A step that stands where its inputs stood against the limits. */
  public Step(
      CallSite site,
      Change change,
      long nanos,
      PlanSize size,
      @Nullable Step deepestInput,
      @Nullable Step largestInput) {
    this.site = site;
    this.change = change;
    this.nanos = nanos;
    this.depth = size.depth;
    this.nodes = size.nodes;
    this.columns = size.columns;
    this.deepestInput = deepestInput;
    this.largestInput = largestInput;
    this.depthMark = deepestInput == null ? Mark.NONE : deepestInput.depthMark;
    this.nodesMark = largestInput == null ? Mark.NONE : largestInput.nodesMark;
  }

  private Step(Step original, Mark depthMark, Mark nodesMark) {
    this.site = original.site;
    this.change = original.change;
    this.nanos = original.nanos;
    this.depth = original.depth;
    this.nodes = original.nodes;
    this.columns = original.columns;
    this.deepestInput = original.deepestInput;
    this.largestInput = original.largestInput;
    this.depthMark = depthMark;
    this.nodesMark = nodesMark;
  }

  public Step marked(Mark depthMark, Mark nodesMark) {
    boolean isSame = depthMark.equals(this.depthMark) && nodesMark.equals(this.nodesMark);
    return isSame ? this : new Step(this, depthMark, nodesMark);
  }

  public PlanSize size() {
    return new PlanSize(depth, nodes, columns);
  }

  /** The Project levels that this call added. */
  public int levels() {
    return deepestInput == null ? depth : depth - deepestInput.depth;
  }

  /** The nodes that this call added to its largest input. */
  public long addedNodes() {
    return largestInput == null ? nodes : nodes - largestInput.nodes;
  }
}
