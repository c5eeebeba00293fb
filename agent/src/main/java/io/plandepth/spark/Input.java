package io.plandepth.spark;

import io.plandepth.lineage.Step;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** A plan that went into a call, with the step that built it. */
final class Input {
  final LogicalPlan plan;
  final Step step;

  Input(LogicalPlan plan, Step step) {
    this.plan = plan;
    this.step = step;
  }
}
