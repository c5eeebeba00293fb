package io.plandepth.lineage;

import java.util.List;

/** How many small steps of each kind a loop has taken. */
public final class Tally {
  public final int trips;
  public final int queries;
  public final int calls;

  /** Those that are the operation, on the line, that took longest. */
  public final int atSite;

  public final boolean isOneLine;

  /** The fewest sites that took so much of the time that the rest would not be a slow loop. */
  public final List<CallSite> mainSites;

  public Tally(
      int trips, int queries, int calls, int atSite, boolean isOneLine, List<CallSite> mainSites) {
    this.mainSites = mainSites;
    this.trips = trips;
    this.queries = queries;
    this.calls = calls;
    this.atSite = atSite;
    this.isOneLine = isOneLine;
  }
}
