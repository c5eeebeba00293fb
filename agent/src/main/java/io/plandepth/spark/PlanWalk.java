package io.plandepth.spark;

import static java.util.Objects.requireNonNull;

import io.plandepth.lineage.Counts;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.jspecify.annotations.Nullable;

/** Measures a plan down to the nodes that are known, visiting each distinct node once. */
final class PlanWalk {
  interface Known {
    /** The recorded frame that this node is the root of, or is a copy of. */
    @Nullable Input at(LogicalPlan node);
  }

  /** The size of a subtree, and the known frames on its deepest and its largest branch. */
  static final class Measure {
    int depth;
    long nodes;
    boolean isStreaming;
    @Nullable Input deepest;
    @Nullable Input largest;

    /** True if, at the topmost join or union, the deepest branch is not the first. */
    boolean deepestIsNotFirst;
  }

  private PlanWalk() {}

  static Measure measure(LogicalPlan root, Known known) {
    IdentityHashMap<LogicalPlan, Measure> measured = new IdentityHashMap<>(4);
    Deque<LogicalPlan> pending = new ArrayDeque<>(4);
    pending.push(root);
    while (!pending.isEmpty()) {
      LogicalPlan node = pending.element();
      if (measured.containsKey(node)) {
        pending.pop();
        continue;
      }
      List<LogicalPlan> children = Catalyst.children(node);
      int waiting = pending.size();
      for (LogicalPlan child : children) {
        if (!measured.containsKey(child)) {
          Input input = known.at(child);
          if (input == null) {
            pending.push(child);
          } else {
            measured.put(child, recorded(input));
          }
        }
      }
      if (pending.size() == waiting) {
        measured.put(pending.pop(), combine(node, children, measured));
      }
    }
    return requireNonNull(measured.get(root));
  }

  private static Measure recorded(Input input) {
    Measure measure = new Measure();
    measure.depth = input.step.size.depth;
    measure.nodes = input.step.size.nodes;
    measure.isStreaming = input.step.size.isStreaming;
    measure.deepest = input;
    measure.largest = input;
    return measure;
  }

  private static Measure combine(
      LogicalPlan node,
      List<LogicalPlan> children,
      IdentityHashMap<LogicalPlan, Measure> measured) {
    Measure total = new Measure();
    total.isStreaming = children.isEmpty() && node.isStreaming();
    long mostNodes = 0;
    for (int i = 0; i < children.size(); i++) {
      Measure child = requireNonNull(measured.get(children.get(i)));
      total.nodes = Counts.add(total.nodes, child.nodes);
      total.isStreaming |= child.isStreaming;
      if (i == 0 || child.depth > total.depth) {
        total.depth = child.depth;
        total.deepest = child.deepest;
        total.deepestIsNotFirst = children.size() == 1 ? child.deepestIsNotFirst : i > 0;
      }
      if (child.nodes > mostNodes) {
        mostNodes = child.nodes;
        total.largest = child.largest;
      }
    }
    return addNode(node, total);
  }

  private static Measure addNode(LogicalPlan node, Measure below) {
    below.nodes = Counts.add(below.nodes, 1);
    below.depth += node instanceof Project ? 1 : 0;
    return below;
  }
}
