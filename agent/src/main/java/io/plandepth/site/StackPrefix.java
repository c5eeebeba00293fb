package io.plandepth.site;

import org.jspecify.annotations.Nullable;

/**
 * The top frames of a stack, with what was made of them: a node in a tree of the stacks that one
 * thread has called from. Following known frames costs no look-up of names or lines.
 */
final class StackPrefix {
  final StackSample sample;

  private final @Nullable Object method;
  private final int position;
  private final @Nullable StackPrefix sibling;
  private @Nullable StackPrefix newestChild;

  /** The root, which has no frames. */
  StackPrefix(StackSample empty) {
    this(empty, null, 0, null);
  }

  private StackPrefix(
      StackSample sample, @Nullable Object method, int position, @Nullable StackPrefix sibling) {
    this.sample = sample;
    this.method = method;
    this.position = position;
    this.sibling = sibling;
  }

  /** This prefix and one more frame, if that has been seen. */
  @Nullable StackPrefix followedBy(Object method, int position) {
    StackPrefix child = newestChild;
    while (child != null && !(child.method == method && child.position == position)) {
      child = child.sibling;
    }
    return child;
  }

  StackPrefix add(Object method, int position, StackSample longer) {
    newestChild = new StackPrefix(longer, method, position, newestChild);
    return newestChild;
  }
}
