package io.plandepth.inlining;

import static io.plandepth.spark.Catalyst.id;

import io.plandepth.spark.Catalyst;
import io.plandepth.spark.Expressions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Deduplicate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.Window;

/**
 * Follows each conjunct as far down as Spark's optimizer would push it. A node that is not known to
 * let it pass stops it, so a mistake here errs toward silence.
 */
final class PushDown {
  /** Nodes that a conjunct passes if their input has the columns that it reads. */
  private static final Set<String> TRANSPARENT =
      new HashSet<>(
          Arrays.asList(
              "AppendColumns",
              "Distinct",
              "EventTimeWatermark",
              "Expand",
              "Generate",
              "RebalancePartitions",
              "Repartition",
              "RepartitionByExpression",
              "ResolvedHint",
              "Sort",
              "SubqueryAlias",
              "View",
              "WithCTE"));

  private final Predicate<LogicalPlan> isCached;
  private final boolean stopsAtExpensiveColumns;
  private final Deque<LogicalPlan> nodes = new ArrayDeque<>();
  private final Deque<Conjunct> conjuncts = new ArrayDeque<>();

  /** Spark works out a join's output anew each time, through all of the joins below it. */
  private final IdentityHashMap<LogicalPlan, Set<Long>> outputIds = new IdentityHashMap<>();

  PushDown(Predicate<LogicalPlan> isCached, boolean stopsAtExpensiveColumns) {
    this.isCached = isCached;
    this.stopsAtExpensiveColumns = stopsAtExpensiveColumns;
  }

  /** The conjunct at its largest, given the Filter or Join whose condition it is part of. */
  Conjunct follow(Conjunct written, LogicalPlan owner) {
    if (owner instanceof Join) {
      fromJoinCondition((Join) owner, written);
    } else {
      enter(((Filter) owner).child(), written);
    }
    Conjunct largest = written;
    // A branch that several unions share is followed once, or the walk would be exponential.
    Set<LogicalPlan> visited = Collections.newSetFromMap(new IdentityHashMap<>());
    while (!nodes.isEmpty()) {
      LogicalPlan node = nodes.pop();
      Conjunct conjunct = conjuncts.pop();
      boolean isRepeat = node instanceof Union && !visited.add(node);
      if (!isRepeat && !conjunct.columnsRead().isEmpty() && !isCached.test(node)) {
        pass(node, conjunct);
      }
      if (conjunct.size > largest.size) {
        largest = conjunct;
      }
    }
    return largest;
  }

  private void pass(LogicalPlan node, Conjunct conjunct) {
    if (node instanceof Project) {
      passProject((Project) node, conjunct);
    } else if (!conjunct.deterministic) {
      return;
    } else if (node instanceof Aggregate) {
      passAggregate((Aggregate) node, conjunct);
    } else if (node instanceof Join) {
      passJoin((Join) node, conjunct);
    } else if (node instanceof Union) {
      List<LogicalPlan> branches = Catalyst.children(node);
      List<NamedExpression> output = Catalyst.columns(node);
      for (LogicalPlan branch : branches) {
        enter(branch, conjunct.translated(output, Catalyst.columns(branch)));
      }
    } else if (letsPass(node, conjunct)) {
      // WithCTE lists its query last, after the definitions.
      List<LogicalPlan> children = Catalyst.children(node);
      enter(children.get(children.size() - 1), conjunct);
    }
  }

  private void passProject(Project project, Conjunct conjunct) {
    List<NamedExpression> columns = Catalyst.columns(project);
    List<Alias> aliases = aliasesRead(columns, conjunct);
    boolean stops =
        !isDeterministic(columns)
            || (stopsAtExpensiveColumns
                && aliases.stream().anyMatch(alias -> Catalyst.isExpensive(alias.child())));
    if (!stops) {
      conjunct.inline(project, aliases);
      enter(project.child(), conjunct);
    }
  }

  private void passAggregate(Aggregate aggregate, Conjunct conjunct) {
    List<NamedExpression> columns = Catalyst.aggregates(aggregate);
    List<Alias> aliases = aliasesRead(columns, conjunct);
    List<Expression> read = new ArrayList<>();
    aliases.forEach(alias -> Expressions.forEachNode(alias, read::add));
    if (!Catalyst.grouping(aggregate).isEmpty()
        && isDeterministic(columns)
        && read.stream().noneMatch(node -> node instanceof AggregateExpression)) {
      conjunct.inline(aggregate, aliases);
      enter(aggregate.child(), conjunct);
    }
  }

  /** A filter above a join goes to the side that has all of its columns. */
  private void passJoin(Join join, Conjunct conjunct) {
    String type = join.joinType().sql();
    boolean isFull = type.equals("FULL OUTER");
    if (canRead(conjunct, join.left())) {
      if (!conjunct.mayAcceptNull || !(isFull || type.equals("RIGHT OUTER"))) {
        enter(join.left(), conjunct);
      }
    } else if (canRead(conjunct, join.right())) {
      if (!conjunct.mayAcceptNull || !(isFull || type.equals("LEFT OUTER"))) {
        enter(join.right(), conjunct);
      }
    }
  }

  /** A join's own condition goes only to a side whose unmatched rows the join drops. */
  private void fromJoinCondition(Join join, Conjunct conjunct) {
    String type = join.joinType().sql();
    boolean dropsBoth = type.equals("INNER") || type.equals("CROSS") || type.equals("LEFT SEMI");
    if (dropsBoth || type.equals("RIGHT OUTER")) {
      enterSide(join.left(), conjunct);
    }
    if (dropsBoth || type.equals("LEFT OUTER") || type.equals("LEFT ANTI")) {
      enterSide(join.right(), conjunct);
    }
  }

  private void enterSide(LogicalPlan side, Conjunct conjunct) {
    Set<Long> available = outputOf(side);
    if (!conjunct.deterministic) {
      return;
    }
    if (available.containsAll(conjunct.columnsRead())) {
      enter(side, conjunct);
    } else if (!conjunct.mayAcceptNull) {
      for (long column : conjunct.columnsRead()) {
        if (available.contains(column)) {
          enter(side, conjunct.notNullCheckOf(column));
        }
      }
    }
  }

  private boolean letsPass(LogicalPlan node, Conjunct conjunct) {
    if (node instanceof Filter) {
      return ((Filter) node).condition().deterministic();
    }
    if (node instanceof Window) {
      return readsOnly(conjunct, Catalyst.partitioning((Window) node));
    }
    if (node instanceof Deduplicate) {
      return readsOnly(conjunct, Catalyst.keys((Deduplicate) node));
    }
    String className = node.getClass().getName();
    if (!TRANSPARENT.contains(className.substring(className.lastIndexOf('.') + 1))) {
      return false;
    }
    List<LogicalPlan> children = Catalyst.children(node);
    return canRead(conjunct, children.get(children.size() - 1));
  }

  private void enter(LogicalPlan node, Conjunct conjunct) {
    nodes.push(node);
    conjuncts.push(conjunct);
  }

  private boolean canRead(Conjunct conjunct, LogicalPlan input) {
    return outputOf(input).containsAll(conjunct.columnsRead());
  }

  private Set<Long> outputOf(LogicalPlan node) {
    return outputIds.computeIfAbsent(node, unknown -> ids(Catalyst.columns(unknown)));
  }

  private static boolean readsOnly(Conjunct conjunct, List<?> columns) {
    return ids(columns).containsAll(conjunct.columnsRead());
  }

  private static Set<Long> ids(List<?> columns) {
    Set<Long> ids = new HashSet<>();
    for (Object column : columns) {
      if (column instanceof NamedExpression) {
        ids.add(id((NamedExpression) column));
      }
    }
    return ids;
  }

  private static List<Alias> aliasesRead(List<NamedExpression> columns, Conjunct conjunct) {
    List<Alias> aliases = new ArrayList<>(1);
    for (NamedExpression column : columns) {
      if (column instanceof Alias && conjunct.columnsRead().contains(id(column))) {
        aliases.add((Alias) column);
      }
    }
    return aliases;
  }

  private static boolean isDeterministic(List<NamedExpression> columns) {
    for (NamedExpression column : columns) {
      if (column instanceof Alias && !((Alias) column).deterministic()) {
        return false;
      }
    }
    return true;
  }
}
