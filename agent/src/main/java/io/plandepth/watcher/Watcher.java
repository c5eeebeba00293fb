package io.plandepth.watcher;

import io.plandepth.spark.SparkFrame;
import org.jspecify.annotations.Nullable;

/**
 * Sees every hooked method begin and end. One user call passes through several of them, so only the
 * outermost is observed. Nothing that goes wrong below here gets out.
 */
public final class Watcher {
  private static final ThreadLocal<Watcher> PER_THREAD =
      new ThreadLocal<Watcher>() {
        @Override
        protected Watcher initialValue() {
          return new Watcher();
        }
      };

  private static volatile @Nullable Observer observer;

  private final OptionsCache options = new OptionsCache();
  private int nesting;
  private @Nullable Call outermost;

  private Watcher() {}

  public static void enter(Object receiver, @Nullable Object argument, String operation) {
    try {
      Watcher thread = PER_THREAD.get();
      if (thread.nesting++ == 0) {
        thread.outermost = new Call(operation, receiver, argument);
      }
    } catch (VirtualMachineError ignored) {
      // The stack or the heap is full. Spark is about to say so, from the job's own code.
    }
  }

  /** Returns the text to fail the call with, if {@code mode=fail} applies to it. */
  public static @Nullable String exit(@Nullable Object result) {
    try {
      Watcher thread = PER_THREAD.get();
      Call call = thread.leave();
      if (call == null || Failures.agentIsOff()) {
        return null;
      }
      long nanos = System.nanoTime() - call.startNanos;
      Observer linked = observer();
      // An appender or a Python callback may use Spark. Those calls count as nested ones.
      thread.nesting++;
      try {
        return linked == null ? null : linked.observe(call, result, nanos, thread.options);
      } finally {
        thread.nesting--;
      }
    } catch (Throwable failure) {
      Failures.record(failure);
      return null;
    }
  }

  /** The method is throwing. Harmless after {@link #exit}, which is where {@code fail} throws. */
  public static void abort() {
    try {
      PER_THREAD.get().leave();
    } catch (VirtualMachineError ignored) {
      // Spark's own exception is the one to let through.
    }
  }

  /** The lineage of a frame by call site, for {@code PlanDepth.explain}. */
  public static @Nullable String explain(SparkFrame frame) {
    Observer linked = Installation.isInstalled() ? observer() : null;
    return linked == null ? null : linked.explain(frame, PER_THREAD.get().options);
  }

  /** Returns the call if this ends the outermost one. */
  private @Nullable Call leave() {
    if (nesting == 0 || --nesting > 0) {
      return null;
    }
    Call call = outermost;
    outermost = null;
    return call;
  }

  private static @Nullable Observer observer() {
    Observer linked = observer;
    return linked != null ? linked : link();
  }

  private static synchronized @Nullable Observer link() {
    if (observer == null && !Failures.agentIsOff()) {
      try {
        SparkFrame.link();
        observer = new Observer();
      } catch (LinkageError unsupportedSpark) {
        Failures.cannotHook(unsupportedSpark);
      }
    }
    return observer;
  }
}
