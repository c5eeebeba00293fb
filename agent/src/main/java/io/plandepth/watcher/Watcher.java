package io.plandepth.watcher;

import io.plandepth.site.JvmStack;
import io.plandepth.site.StackSample;
import io.plandepth.spark.SparkFrame;
import org.jspecify.annotations.Nullable;

/**
 * Sees every hooked method begin and end. One user call passes through several of them, so only the
 * outermost is observed. Nothing that goes wrong below here gets out.
 *
 * <p>Woven code calls {@link #enter}, {@link #exit} and {@link #abort}. The first two read the
 * stack themselves, because each frame above Spark's adds to the cost.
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

  /**
   * Set if the last call read the stack as it ended. The next then reads it as it begins: in a loop
   * that is moments later, before Spark has pushed the walk out of the processor's caches.
   */
  private @Nullable JvmStack warmStack;

  private Watcher() {}

  public static void enter(Object receiver, @Nullable Object argument, String operation) {
    try {
      Watcher thread = PER_THREAD.get();
      if (thread.nesting++ == 0) {
        JvmStack stack = thread.warmStack;
        thread.warmStack = null;
        StackSample caller = stack == null ? null : (StackSample) JvmStack.READ.invokeExact(stack);
        thread.outermost = new Call(operation, receiver, argument, caller);
      }
    } catch (VirtualMachineError ignored) {
      // The stack or the heap is full. Spark is about to say so, from the job's own code.
    } catch (Throwable failure) {
      Failures.record(failure);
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
      if (linked == null) {
        return null;
      }
      // An appender or a Python callback may use Spark. Those calls count as nested ones.
      thread.nesting++;
      try {
        SparkFrame frame = SparkFrame.of(result);
        if (frame == null || frame.isLazilyAnalyzed()) {
          return null;
        }
        Options options = thread.options.current(frame.settings());
        linked.follow(frame, options);
        if (options.mode == Mode.OFF) {
          return null;
        }
        StackSample caller =
            call.caller != null
                ? call.caller
                : linked.sites.sentByPython(call.receiver, call.operation);
        if (caller == null) {
          JvmStack stack = linked.sites.stackOfThisThread();
          caller = (StackSample) JvmStack.READ.invokeExact(stack);
          thread.warmStack = stack;
        }
        return linked.observe(call, caller, frame, nanos, options);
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
