package io.plandepth.spark;

import static java.util.stream.Collectors.toList;

import io.plandepth.lineage.Cause;
import io.plandepth.lineage.Counts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.CTERelationDef;
import org.apache.spark.sql.catalyst.plans.logical.CTERelationRef;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedWith;

/** Looks in a whole plan for the shapes that are known to make planning slow, or to overflow it. */
public final class Shapes {
  private static final int MANY_PRUNINGS = 3;
  private static final int MANY_ROWS = 100;
  private static final Pattern LISTS_ROWS =
      Pattern.compile("(Unr|R)esolvedInlineTable|LocalRelation");

  /** Common table expressions count if their copies make this many nodes, and most of the plan. */
  private static final long MANY_COPIED_NODES = 200;

  /** Less is no cause of an overflow. A 256 KiB stack can overflow on a plan 90 nodes high. */
  private static final int DEEP = 50;

  final List<LogicalPlan> nodes = new ArrayList<>();
  private int height;

  /** It asks only for children, which analysis has worked out, so it waits for no planner. */
  public Shapes(SparkFrame frame) {
    this(frame.plan());
  }

  Shapes(LogicalPlan root) {
    Set<LogicalPlan> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (List<LogicalPlan> level = Collections.singletonList(root); !level.isEmpty(); height++) {
      nodes.addAll(level);
      level =
          level.stream()
              .flatMap(node -> Catalyst.children(node).stream())
              .filter(seen::add)
              .collect(toList());
    }
  }

  /** Of a statement as it was parsed. Some Sparks compute the rows of a VALUES while they parse. */
  public boolean listsManyRows() {
    return nodes.stream()
        .filter(node -> LISTS_ROWS.matcher(node.nodeName()).matches())
        .map(node -> node.productElement(node.nodeName().startsWith("Resolved") ? 0 : 1))
        .anyMatch(
            rows ->
                rows instanceof scala.collection.Iterable
                    && ((scala.collection.Iterable<?>) rows).size() >= MANY_ROWS);
  }

  /** The tables and views that a statement reads, as it was parsed. */
  List<String> unresolvedNames() {
    return nodes.stream()
        .filter(node -> node instanceof UnresolvedRelation)
        .map(node -> ((UnresolvedRelation) node).tableName())
        .collect(toList());
  }

  /** Of an optimized plan. */
  public boolean prunesPartitionsOften() {
    List<Expression> parts = new ArrayList<>();
    nodes.stream()
        .filter(node -> node instanceof Filter)
        .forEach(filter -> Expressions.forEachNode(((Filter) filter).condition(), parts::add));
    return parts.stream().filter(part -> part instanceof DynamicPruning).count() >= MANY_PRUNINGS;
  }

  /** Spark copies a common table expression to each place that reads it. Works before analysis. */
  public boolean copiesCtesOften() {
    // A definition reads only earlier ones.
    List<LogicalPlan> definitions = new ArrayList<>();
    nodes.stream()
        .filter(node -> node instanceof CTERelationDef)
        .map(node -> (CTERelationDef) node)
        .sorted(Comparator.comparingLong(CTERelationDef::id))
        .forEach(definitions::add);
    nodes.stream()
        .filter(node -> node instanceof UnresolvedWith)
        .forEach(with -> definitions.addAll(Catalyst.innerChildren(with)));
    Map<Object, Long> sizes = new HashMap<>();
    long written = nodes.size();
    for (LogicalPlan definition : definitions) {
      List<LogicalPlan> own = new Shapes(definition).nodes;
      written += definition instanceof CTERelationDef ? 0 : own.size();
      sizes.put(cteKey(definition), sizeWithCopies(own, sizes));
    }
    long largest = sizes.values().stream().mapToLong(Long::longValue).max().orElse(0);
    return largest >= Math.max(MANY_COPIED_NODES, 3 * written);
  }

  private static long sizeWithCopies(List<LogicalPlan> nodes, Map<Object, Long> sizes) {
    return nodes.stream()
        .mapToLong(
            node ->
                node instanceof CTERelationRef || node instanceof UnresolvedRelation
                    ? sizes.getOrDefault(cteKey(node), 1L)
                    : 1)
        .reduce(0, Counts::add);
  }

  private static Object cteKey(LogicalPlan node) {
    if (node instanceof CTERelationDef) {
      return ((CTERelationDef) node).id();
    } else if (node instanceof CTERelationRef) {
      return ((CTERelationRef) node).cteId();
    }
    String name =
        node instanceof UnresolvedRelation
            ? ((UnresolvedRelation) node).tableName()
            : node instanceof SubqueryAlias ? ((SubqueryAlias) node).alias() : "";
    return name.toLowerCase(Locale.ROOT);
  }

  /** Whichever of the plan and its deepest expression is the deeper, if either is deep. */
  public Cause whatIsTooDeep() {
    int deepest = Math.max(height, DEEP);
    Cause cause = height >= DEEP ? Cause.DEEP_PLAN : Cause.UNKNOWN;
    for (LogicalPlan node : nodes) {
      int depth = 0;
      int whens = 0;
      int conditions = 0;
      for (List<Expression> level = Catalyst.expressions(node); !level.isEmpty(); depth++) {
        whens += hasAny(level, "casewhen", "if") ? 1 : 0;
        conditions += hasAny(level, "or", "and") ? 1 : 0;
        Set<Expression> next = Collections.newSetFromMap(new IdentityHashMap<>());
        level.forEach(expression -> next.addAll(Catalyst.children(expression)));
        level = new ArrayList<>(next);
      }
      if (depth > deepest) {
        deepest = depth;
        cause =
            2 * whens > depth
                ? Cause.NESTED_WHEN
                : 2 * conditions > depth ? Cause.LONG_CONDITION : Cause.DEEP_EXPRESSION;
      }
    }
    return cause;
  }

  private static boolean hasAny(List<Expression> level, String one, String other) {
    return level.stream()
        .map(Expression::prettyName)
        .anyMatch(name -> name.equals(one) || name.equals(other));
  }
}
