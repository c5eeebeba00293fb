package io.plandepth.finding;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Cause;
import io.plandepth.lineage.PlanningTime;

/** Planning that was slow, or that overflowed the stack. */
public final class Incident {
  /** The call or the action. */
  public final CallSite site;

  /** More than one where a line's quick calls have added up. */
  public final int calls;

  /** Those of them that are the site's operation. */
  public final int callsOfSite;

  public final PlanningTime time;
  public final Cause cause;

  /** The rule that took the most of the longest phase; empty if none is known. */
  public final String rule;

  /** True if that was more than half. */
  public final boolean isMostlyInRule;

  public static Incident ofQuery(
      CallSite site, PlanningTime time, Cause cause, String rule, boolean isMostlyInRule) {
    return new Incident(site, 1, 1, time, cause, rule, isMostlyInRule);
  }

  public static Incident ofManyCalls(
      CallSite site, int callsOfSite, int callsOfLine, PlanningTime time) {
    return new Incident(site, callsOfSite, callsOfLine, time, Cause.MANY_CALLS, "", false);
  }

  private Incident(
      CallSite site,
      int callsOfSite,
      int calls,
      PlanningTime time,
      Cause cause,
      String rule,
      boolean isMostlyInRule) {
    this.site = site;
    this.calls = calls;
    this.callsOfSite = callsOfSite;
    this.time = time;
    this.cause = cause;
    this.rule = rule;
    this.isMostlyInRule = isMostlyInRule;
  }
}
