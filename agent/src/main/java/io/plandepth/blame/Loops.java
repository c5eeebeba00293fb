package io.plandepth.blame;

import io.plandepth.lineage.CallSite;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits a chain of calls into loops, and the straight code between them. */
final class Loops {
  private final List<Loop> found = new ArrayList<>();

  private Loops() {}

  /** Each call is in exactly one of them. */
  static List<Loop> in(List<Step> chain) {
    Loops loops = new Loops();
    int placed = 0;
    int blockEnd = 0;
    for (List<Step> block : Stretch.blocks(chain, Loops::placeOf)) {
      int start = Math.max(blockEnd, placed);
      blockEnd += block.size();
      int end = blockEnd;
      int size = end - start;
      Scope scope = size > 1 ? scopeOfLoop(chain.subList(start, end)) : null;
      if (scope == null) {
        continue;
      }
      // A line under an "if" may run only in the first passes, or only in the last.
      Set<Object> bodies = new HashSet<>();
      chain.subList(start, end).forEach(step -> bodies.add(bodyOf(step.site, scope)));
      while (start > placed && bodies.contains(bodyOf(chain.get(start - 1).site, scope))) {
        start--;
      }
      while (end < chain.size() && bodies.contains(bodyOf(chain.get(end).site, scope))) {
        end++;
      }
      // A few calls among others of the same body may be one chained line, in a single pass.
      if (!Stretch.isMany(size) && end - start > size) {
        continue;
      }
      loops.addStraightCode(chain.subList(placed, start));
      loops.found.add(new Loop(chain.subList(start, end), scope, true));
      placed = end;
    }
    loops.addStraightCode(chain.subList(placed, chain.size()));
    return loops.found;
  }

  /** Two parts of a client's plan that came without a line need not be from the same one. */
  private static Object placeOf(Step step) {
    return step.site.isSentWhole() && step.site.source != CallSite.Source.LINE
        ? step
        : step.site.route;
  }

  /** The nearest function that has a loop, and that all of the calls came through. */
  private static @Nullable Scope scopeOfLoop(List<Step> block) {
    Map<Object, CallSite> sites = new LinkedHashMap<>();
    Set<CallSite> repeated = new LinkedHashSet<>();
    for (Step step : block) {
      if (step.site.wasWatched() && sites.put(step.site.route, step.site) != null) {
        repeated.add(step.site);
      }
    }
    CallSite site = repeated.stream().findFirst().orElse(null);
    if (site == null || site.source != CallSite.Source.LINE) {
      return site == null ? null : Scope.at(site, 0);
    }
    List<Scope> candidates = new ArrayList<>();
    for (int i = 0; i < site.stack.size(); i++) {
      Frame frame = site.stack.get(i);
      // A line is on the stack twice if it passes a lambda on, and more often in a recursion.
      boolean recurses = i <= site.callers.size() && Collections.frequency(site.stack, frame) > 2;
      if (Scope.at(site, i).isLibrary() ? isLibrarysLoop(repeated) : frame.mayLoop() || recurses) {
        candidates.add(Scope.at(site, i));
      }
    }
    return candidates.stream()
        .filter(scope -> sites.values().stream().allMatch(other -> scope.indexIn(other) >= 0))
        .findFirst()
        .orElse(candidates.isEmpty() ? null : candidates.get(candidates.size() - 1));
  }

  private static boolean isLibrarysLoop(Set<CallSite> repeated) {
    for (CallSite site : repeated) {
      // pandas-on-Spark loops over the columns in most calls, but it is its caller that makes
      // depth.
      // One concat repeats a single site, and may only happen to run below a loop.
      boolean isCallers =
          CallSite.PANDAS_ON_SPARK.equals(site.library)
              && site.callers.stream()
                  .limit(repeated.size() > 1 ? site.callers.size() : 1)
                  .anyMatch(Frame::mayLoop);
      if (site.library == null || !site.frame.mayLoop() || isCallers) {
        return false;
      }
    }
    return true;
  }

  /** Equal for the calls that one run of one loop statement makes, or one recursion. */
  private static Object bodyOf(CallSite site, Scope scope) {
    int index = scope.indexIn(site);
    if (index < 0 || site.source != CallSite.Source.LINE) {
      return site.route;
    } else if (scope.isLibrary()) {
      return site.applicationFrame();
    }
    int loopLine =
        site.stack.subList(index, scope.callerIndexIn(site)).stream()
            .mapToInt(frame -> frame.loopLine)
            .max()
            .orElse(0);
    // The line of a fold or a comprehension may also make the frame that it starts from.
    String onItsLine = loopLine == site.frame.line ? site.operation : "";
    return loopLine == 0 ? scope : Arrays.asList(loopLine, scope.callerIn(site), onItsLine);
  }

  /** Each call goes to the nearest run of a function that makes many of these calls. */
  private void addStraightCode(List<Step> steps) {
    Map<Object, Integer> calls = new HashMap<>();
    steps.forEach(
        step -> new HashSet<>(runsOf(step.site)).forEach(run -> calls.merge(run, 1, Integer::sum)));
    List<List<Object>> homes = new ArrayList<>();
    for (Step step : steps) {
      List<Object> home = runsOf(step.site).get(0);
      for (List<Object> run : runsOf(step.site)) {
        int own = calls.getOrDefault(home, 0);
        home = !Stretch.isMany(own) && calls.getOrDefault(run, 0) > own ? run : home;
      }
      homes.add(home);
    }
    for (int start = 0, end = 1; end <= steps.size(); end++) {
      if (end == steps.size() || !homes.get(end).equals(homes.get(start))) {
        addLines(steps.subList(start, end), (Scope) homes.get(start).get(0));
        start = end;
      }
    }
  }

  /** The site's own function and those of its callers, each with the line that called it. */
  private static List<List<Object>> runsOf(CallSite site) {
    List<List<Object>> runs = new ArrayList<>();
    for (int i = 0; i <= site.callers.size(); i++) {
      Scope scope = Scope.at(site, i);
      runs.add(Arrays.asList(scope, scope.callerIn(site)));
    }
    return runs;
  }

  private void addLines(List<Step> steps, Scope scope) {
    Loop whole = new Loop(steps, scope, false);
    int functions = new Lines(steps.stream().map(step -> step.site.frame)).byFunction.size();
    boolean loopsOverFunctions =
        whole.lines.count() == 1 && whole.lines.first().mayLoop() && Stretch.isMany(functions);
    List<List<Step>> runs = Stretch.runs(steps, step -> step.change.kind.touchesOnlyColumns());
    if (scope.isLibrary() || loopsOverFunctions || runs.isEmpty()) {
      found.add(new Loop(steps, scope, loopsOverFunctions && !scope.isLibrary()));
      return;
    }
    // A source before the calls, or a filter after them, is no reason not to merge them.
    List<Step> lastRun = runs.get(runs.size() - 1);
    int start = steps.indexOf(runs.get(0).get(0));
    int end = steps.indexOf(lastRun.get(0)) + lastRun.size();
    Stream.of(steps.subList(0, start), steps.subList(start, end), steps.subList(end, steps.size()))
        .filter(part -> !part.isEmpty())
        .forEach(part -> found.add(new Loop(part, scope, false)));
  }
}
