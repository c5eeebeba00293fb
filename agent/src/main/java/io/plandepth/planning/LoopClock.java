package io.plandepth.planning;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.planning.Expense.Work;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One thread's time in each loop. A line in which no loop can be seen counts as a loop of its own.
 *
 * <p>A loop's clock starts again when the loop has filled less than half of the thread's time, and
 * when it does something new. So a runner of unlike queries or jobs never adds up.
 */
public final class LoopClock {
  private static final int MAX_LOOPS = 256;

  /** One line may run a few kinds of query in turn, such as one for each type of column. */
  private static final int OUTLINES_KEPT = 4;

  private static final class Loop {
    final Set<String> functionsCalled = new HashSet<>();
    final Map<CallSite, Set<Long>> outlines = new HashMap<>();
    @Nullable Run run;

    boolean isNewQuery(Expense query) {
      Set<Long> recent = outlines.computeIfAbsent(query.site, first -> new LinkedHashSet<>());
      boolean isNew = recent.add(query.outline);
      if (recent.size() > OUTLINES_KEPT) {
        recent.remove(recent.iterator().next());
      }
      return isNew;
    }
  }

  /** The one that has been idle longest is first. */
  private final Map<Object, Loop> loops = new LinkedHashMap<>(16, 0.75f, true);

  /** Returns the run that this expense is part of. */
  public Run add(Expense expense, long now) {
    // A library's loops count for the line that called it.
    List<Frame> stack = expense.site.applicationStack();
    Frame line = expense.site.nearestLoop();
    int depth = stack.indexOf(line);
    Loop loop = loopAt(line.mayLoop() ? nameOfLoop(line) : stack);
    boolean isNew = depth > 0 && loop.functionsCalled.add(nameOf(stack.get(depth - 1)));
    isNew |= expense.work == Work.QUERY && loop.isNewQuery(expense);

    Run run = loop.run;
    if (run == null || isNew || !run.isBusy(expense.busyNanos, now)) {
      run = new Run(expense);
      loop.run = run;
    }
    run.add(expense);
    return run;
  }

  private Loop loopAt(Object name) {
    if (loops.size() > MAX_LOOPS) {
      loops.remove(loops.keySet().iterator().next());
    }
    return loops.computeIfAbsent(name, first -> new Loop());
  }

  private static Object nameOfLoop(Frame frame) {
    return Arrays.asList(frame.source, frame.owner, frame.loopLine);
  }

  private static String nameOf(Frame function) {
    return function.owner + "." + function.function;
  }
}
