package io.plandepth.blame;

import static java.util.Collections.singletonList;

import io.plandepth.finding.Evidence;
import io.plandepth.lineage.Frame;
import io.plandepth.lineage.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** All calls that built one frame, on every side of its joins and unions. */
public final class Ancestry {
  /** The loops of the lineage that blame follows, oldest first. */
  public final List<Loop> mainLoops;

  /** Those, and the loops that built the other inputs. */
  public final List<Loop> loops;

  /** Each comes after its inputs. */
  public final List<Step> steps = new ArrayList<>();

  public Ancestry(Evidence evidence) {
    steps.addAll(evidence.lineage());
    mainLoops = Loops.in(steps);
    loops = new ArrayList<>(mainLoops);
    Set<Step> seen = new HashSet<>(steps);
    for (int i = 0; i < steps.size(); i++) {
      for (Step input : steps.get(i).inputs()) {
        List<Step> branch = new ArrayList<>();
        for (Step step = input; step != null && seen.add(step); step = step.deepestInput) {
          branch.add(step);
        }
        Collections.reverse(branch);
        steps.addAll(branch);
        Loops.in(branch).stream()
            .filter(loop -> Stretch.isMany(loop.steps.size()))
            .forEach(loops::add);
      }
    }
    steps.sort((one, other) -> Long.signum(one.madeAt - other.madeAt));
  }

  public Optional<Loop> loopOf(Step step) {
    return loops.stream().filter(loop -> loop.steps.contains(step)).findFirst();
  }

  /** The loop's calls, and each call that builds on one of them. */
  public Set<Step> from(Loop loop) {
    Set<Step> later = new HashSet<>(loop.steps);
    for (Step step : steps) {
      if (!Collections.disjoint(later, step.inputs())) {
        later.add(step);
      }
    }
    return later;
  }

  /** The loop that made this call, from now on with its fix at that call's line. */
  public Loop focusOn(Step call) {
    for (int i = 0; i < loops.size(); i++) {
      if (loops.get(i).repeats && loops.get(i).steps.contains(call)) {
        loops.set(i, loops.get(i).standingAt(call.site));
        return loops.get(i);
      }
    }
    return add(call, call.site.applicationFrame());
  }

  /**
   * Makes a loop of one call that is in none, such as an action with a remedy of its own.
   *
   * @param place the line of the call's stack at which its fix is to stand
   */
  public Loop add(Step step, Frame place) {
    Loop alone = new Loop(singletonList(step), Scope.of(place), false);
    loops.add(alone);
    return alone;
  }
}
