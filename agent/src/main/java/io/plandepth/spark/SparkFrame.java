package io.plandepth.spark;

import java.lang.reflect.Field;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/** A Dataset whose plan lives in this JVM. Hold one for the length of a call, no longer. */
public final class SparkFrame {
  /** The class that has a plan. On Spark 4, {@code Dataset} is also Spark Connect's parent. */
  private static final Class<?> CLASSIC_DATASET = Catalyst.classic(Dataset.class);

  /** Where a {@code groupBy()}, {@code na()} or the like keeps the frame that it came from. */
  private static final ClassValue<Optional<Field>> WRAPPED_FRAME =
      new ClassValue<Optional<Field>>() {
        @Override
        protected Optional<Field> computeValue(Class<?> wrapper) {
          if (!wrapper.getName().matches("org.apache.spark.sql.*(GroupedDataset|Functions)")) {
            return Optional.empty();
          }
          for (Field field : wrapper.getDeclaredFields()) {
            if (field.getType() == CLASSIC_DATASET || field.getType() == QueryExecution.class) {
              field.setAccessible(true);
              return Optional.of(field);
            }
          }
          return Optional.empty();
        }
      };

  final SparkSession session;

  /** Before analysis. */
  final LogicalPlan planAsWritten;

  private final boolean isLazy;

  /** The whole plan. Of a command that holds one query, {@link #plan} is that query. */
  final LogicalPlan statement;

  private final LogicalPlan plan;

  SparkFrame(QueryExecution execution, SparkSession session, LogicalPlan plan, boolean isLazy) {
    this.planAsWritten = execution.logical();
    this.session = session;
    this.statement = plan;
    this.plan = isLazy ? plan : queryOf(plan);
    this.isLazy = isLazy;
  }

  /** Throws a {@link LinkageError} if this Spark lacks something that the agent needs. */
  public static void link() {
    Catalyst.link();
  }

  /** Returns null for a Spark Connect frame, and for one that was shipped to an executor. */
  public static @Nullable SparkFrame of(@Nullable Object candidate) {
    if (candidate == null || !CLASSIC_DATASET.isInstance(candidate)) {
      return null;
    }
    Dataset<?> dataset = (Dataset<?>) candidate;
    QueryExecution execution = dataset.queryExecution();
    if (execution == null) {
      return null;
    }
    boolean isLazy = Catalyst.isLazilyAnalyzed(execution);
    return new SparkFrame(
        execution,
        dataset.sparkSession(),
        isLazy ? execution.logical() : execution.analyzed(),
        isLazy);
  }

  /** A plan that the analyzer has just returned, and that no Dataset holds yet. */
  public static SparkFrame justAnalyzed(Object execution, Object plan) {
    return new SparkFrame(
        (QueryExecution) execution,
        Catalyst.sessionOf((QueryExecution) execution),
        (LogicalPlan) plan,
        false);
  }

  public static boolean isCommand(Object plan) {
    return plan instanceof Command;
  }

  /** True for a Spark 4 frame that refers to an outer query. Analyzing it alone would fail. */
  public boolean isLazilyAnalyzed() {
    return isLazy;
  }

  /** The Project depth by a plain walk, which needs no record of the calls. */
  public int measureDepth() {
    return PlanWalk.measure(plan(), node -> null).depth;
  }

  /** True if the frame has outlived its application. */
  public boolean isStopped() {
    return session.sparkContext().isStopped();
  }

  public Settings settings() {
    return new Settings(session);
  }

  public SQLConf conf() {
    return session.sessionState().conf();
  }

  public LogicalPlan plan() {
    return plan;
  }

  /** The analyzed plan behind a call's receiver or argument, if it has one. */
  static @Nullable LogicalPlan planBehind(@Nullable Object input) {
    QueryExecution execution = input == null ? null : executionBehind(input);
    return execution == null || Catalyst.isLazilyAnalyzed(execution)
        ? null
        : queryOf(execution.analyzed());
  }

  static @Nullable QueryExecution executionBehind(Object input) {
    Object holder = input instanceof Dataset ? input : unwrap(input);
    if (holder != null && CLASSIC_DATASET.isInstance(holder)) {
      return ((Dataset<?>) holder).queryExecution();
    }
    return holder instanceof QueryExecution ? (QueryExecution) holder : null;
  }

  private static LogicalPlan queryOf(LogicalPlan statement) {
    LogicalPlan query = statement instanceof Command ? Catalyst.onlyChild(statement) : null;
    return query == null ? statement : query;
  }

  private static @Nullable Object unwrap(Object wrapper) {
    Field field = WRAPPED_FRAME.get(wrapper.getClass()).orElse(null);
    try {
      return field == null ? null : field.get(wrapper);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
