package io.plandepth.advice;

import io.plandepth.advice.Fix.Remedy;
import io.plandepth.finding.Blame;
import io.plandepth.finding.Evidence;
import io.plandepth.finding.Incident;
import io.plandepth.finding.Kind;
import io.plandepth.finding.Share;
import io.plandepth.lineage.Cause;

/** The remedy for slow planning or an overflow. For an unknown cause, it invents none. */
final class IncidentAdvice {
  private static final int WIDE = 100;

  private final Blame blame;
  private final Incident incident;
  private final Advisor advisor;
  private final Snippets code;

  IncidentAdvice(Blame blame, Incident incident, Advisor advisor) {
    this.blame = blame;
    this.incident = incident;
    this.advisor = advisor;
    this.code = new Snippets(incident.site.language);
  }

  Fix fix() {
    switch (incident.cause) {
      case CONSTRAINTS:
        return setting(
            0,
            "Spark is deriving constraints from this plan's filters and aliases.",
            "spark.sql.constraintPropagation.enabled");
      case PARTITION_PRUNING:
        return setting(
            1,
            "Spark plans a subquery for each join on a partition column, and each holds the joins before it.",
            "spark.sql.optimizer.dynamicPartitionPruning.enabled");
      case SHARED_CTES:
        return new Fix(
            Remedy.STORE_CTE,
            0,
            "Spark copies a common table expression to each place that reads it, and here the copies multiply.",
            "Split the query, and store one that is read twice: "
                + Code.of("CREATE TABLE step USING parquet AS ..."));
      case MANY_WINDOWS:
        return new Fix(
            Remedy.CHECKPOINT,
            0,
            "each window specification is a node of its own, and the plan has many.",
            "Add them about ten at a time, with a checkpoint in between: "
                + code.checkpointEvery(1, false));
      case MANY_CALLS:
        return forManyCalls();
      case NESTED_WHEN:
        return new Fix(Remedy.FLATTEN_EXPRESSION, 0, flatWhen());
      case LONG_CONDITION:
        return new Fix(Remedy.FLATTEN_EXPRESSION, 1, flatCondition());
      case DEEP_EXPRESSION:
        return new Fix(
            Remedy.FLATTEN_EXPRESSION,
            2,
            "make the expression flatter.",
            "If it is a nested when, " + flatWhen(),
            "If it is a chain of | or &, " + flatCondition());
      case DEEP_SQL:
        return new Fix(
            Remedy.FLATTEN_EXPRESSION,
            3,
            "write one flat "
                + Code.of("CASE WHEN ... WHEN ... END")
                + " for nested cases, and "
                + Code.of("IN (...)")
                + " for a chain of OR.",
            "Put the terms of another long chain in parentheses, in pairs, or split the query.");
      default:
        return forThePlan();
    }
  }

  private Fix setting(int form, String why, String key) {
    return new Fix(
        Remedy.SETTING,
        form,
        why,
        "Try "
            + Code.of(key + "=false")
            + " for this query. The rows stay the same, but it may read more of them.");
  }

  private Fix forManyCalls() {
    Share site = blame.heaviest();
    if (incident.site.operation.startsWith("union") && site.repeats()) {
      return new Fix(
          Remedy.UNITE_IN_PAIRS,
          0,
          "each union analyzes all the pieces so far. Collect them in a list, and unite them in pairs:",
          code.uniteInPairs(
              incident.site.operation.equals("unionByName") ? "unionByName" : "union"));
    } else if (site.repeats() && 2 * site.steps.size() > incident.callsOfSite) {
      Fix ofLoop = advisor.ofLoop(blame, site);
      if (ofLoop.remedy != Remedy.NONE) {
        return ofLoop;
      }
    }
    return blame.evidence.step.columns >= WIDE
        ? new Fix(
            Remedy.FEWER_CALLS,
            0,
            "each call analyzes all "
                + blame.evidence.step.columns
                + " columns. Handle many columns in one call, or "
                + Code.of("select")
                + " the ones that you need first.")
        : unknown();
  }

  private Fix forThePlan() {
    Evidence evidence = blame.evidence;
    boolean isDeep = evidence.step.depth > evidence.limits.orDefault(Kind.DEPTH);
    boolean isLarge = evidence.step.nodes > evidence.limits.orDefault(Kind.NODES);
    if (blame.shares.size() > 1 && (isDeep || isLarge || incident.cause == Cause.DEEP_PLAN)) {
      Blame ofSize =
          new Blame(new Evidence(isDeep ? Kind.DEPTH : Kind.NODES, evidence.step, evidence.limits));
      Fix fix = advisor.fix(ofSize, ofSize.heaviest());
      return fix.after(
          "make the plan smaller at " + ofSize.heaviest().linesToFix().places() + ": ");
    }
    return incident.cause == Cause.DEEP_PLAN
        ? new Fix(
            Remedy.CHECKPOINT,
            1,
            "build the plan in parts, and store or checkpoint the rows in between.")
        : unknown();
  }

  private String flatWhen() {
    return "write one flat chain, "
        + Code.of("when(a, x).when(b, y).otherwise(z)")
        + ", last test first, or join to a table of the cases.";
  }

  private String flatCondition() {
    return "test for many values with "
        + Code.of("isin(...)")
        + ", or combine the conditions in pairs, then the pairs in pairs.";
  }

  private static Fix unknown() {
    return new Fix(Remedy.NONE, 0, "no remedy is known for this.");
  }
}
