package io.plandepth.query;

import io.plandepth.finding.Evidence;
import io.plandepth.finding.Finding;
import io.plandepth.finding.Limits;
import io.plandepth.lineage.PlanningTime;
import io.plandepth.lineage.Step;
import io.plandepth.options.Options;
import io.plandepth.planning.Expense;
import io.plandepth.python.PythonLink;
import io.plandepth.spark.Settings;
import io.plandepth.spark.SparkFrame;
import org.jspecify.annotations.Nullable;

/** What queries ask of the rest of the agent, and what they tell it. */
public interface QueryObserver {
  Options optionsOf(Settings settings);

  /** A query can be an application's first, or the first under new options. */
  void follow(SparkFrame frame, Options options);

  /** Files an incident, and logs it if it is news. Returns null if there is no room for it. */
  @Nullable Finding tell(Evidence evidence, int doublings, boolean isNew, PythonLink.Told python);

  /** Puts a query on its loop's clock. Returns true if the loop has a finding to charge it to. */
  boolean addToLoop(Expense query, @Nullable Step builder, Limits limits);

  /** Takes the planning of a query that is charged to no slow query or loop. */
  void addPlanning(Step builder, PlanningTime time);

  /** Takes the planning of every query, for the job's total. */
  void countPlanning(PlanningTime time);
}
