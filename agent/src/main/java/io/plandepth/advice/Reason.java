package io.plandepth.advice;

import io.plandepth.lineage.Cause;
import io.plandepth.lineage.Step;
import org.jspecify.annotations.Nullable;

/** Why a loop gets its remedy. */
public final class Reason {
  /** Some name a {@link #call}, or give a {@link #count}. */
  public enum Kind {
    // For a merge.
    INDEPENDENT,
    OWN_COLUMNS,
    DEPENDENT,
    REWRITTEN,
    OVERWRITTEN,

    // Against one.
    OBSTACLE,
    MULTIPLIES,
    ROW_ORDER,
    TIES,
    USED_BESIDE,
    LONG_CHAIN,
    UNCOMPOSABLE,
    WOULD_EXPLODE,
    NAMESAKES,
    NAMES_FIELDS,
    OTHER_RUN,

    // Where none is considered.
    EXPLODES,
    CHANGES_NOTHING,
    SINGLE_CALL,
    NOT_WATCHED,
    SENT_WHOLE,
    CELL_RERUN,
    CALLS_LIBRARY,
    INSIDE_LIBRARY,
    /** The incident's {@link #cause} says it. */
    INCIDENT
  }

  public final Kind kind;
  public final @Nullable Step call;
  public final long count;
  public final Cause cause;

  private Reason(Kind kind, @Nullable Step call, long count, Cause cause) {
    this.kind = kind;
    this.call = call;
    this.count = count;
    this.cause = cause;
  }

  static Reason of(Kind kind) {
    return of(kind, null, 0);
  }

  static Reason of(Kind kind, @Nullable Step call, long count) {
    return new Reason(kind, call, count, Cause.UNKNOWN);
  }

  static Reason of(Cause cause, long count) {
    return new Reason(Kind.INCIDENT, null, count, cause);
  }
}
