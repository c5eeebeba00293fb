package io.plandepth.finding;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Change;
import io.plandepth.lineage.ColumnEdit;
import io.plandepth.lineage.Step;
import io.plandepth.lineage.Trait;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What some calls from one place have done that bears on a merge. It is all that is kept of a run
 * that stays under the limits.
 */
final class Habits {
  /** A longer run is checked in full. */
  private static final int MAX_LOOK_BACK = 50;

  /** The sites whose columns they have read. */
  private final Set<CallSite> builtOn = ConcurrentHashMap.newKeySet(1);

  private volatile boolean hasBeenUnsafe;

  void add(Step step) {
    Change change = step.change;
    if (!hasBeenUnsafe && (!change.isSafeToMerge() || change.has(Trait.BREAKS_TIES))) {
      hasBeenUnsafe = true;
    }
    long[] reads = change.reads().toArray();
    Arrays.sort(reads);
    Step earlier = reads.length == 0 ? null : step.deepestInput;
    for (int i = 0; i < MAX_LOOK_BACK && earlier != null; i++, earlier = earlier.deepestInput) {
      if (makesAny(earlier, reads) && !builtOn.contains(earlier.site)) {
        builtOn.add(earlier.site);
      }
    }
  }

  /** True if these calls have done something to a loop's sites that the others have not. */
  boolean goBeyond(Habits others, Set<CallSite> loop) {
    return (hasBeenUnsafe && !others.hasBeenUnsafe)
        || builtOn.stream().anyMatch(site -> loop.contains(site) && !others.builtOn.contains(site));
  }

  private static boolean makesAny(Step step, long[] sortedIds) {
    for (ColumnEdit edit : step.change.edits()) {
      if (Arrays.binarySearch(sortedIds, edit.id) >= 0) {
        return true;
      }
    }
    return false;
  }
}
