package io.plandepth.site;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads this thread's stack from the top, only as far as it takes to name a call. */
public final class JvmStack {
  /**
   * The JVM reads these in one go, and each takes time: two slots of its own, two frames of the
   * agent's, the hooked method, and a site with its callers.
   */
  private static final int USUAL_FRAMES = 2 + 2 + 1 + StackSample.FRAMES_KEPT;

  private static final boolean HAS_STACK_WALKER =
      !System.getProperty("java.specification.version").startsWith("1.");

  private JvmStack() {}

  /** Fills the sample, and returns it. */
  public static StackSample read(StackSample sample) {
    if (!HAS_STACK_WALKER) {
      readWholeTrace(sample);
      return sample;
    }
    Function<Stream<Object>, Boolean> reader =
        frames ->
            frames.allMatch(
                frame ->
                    sample.take(Walker.CLASS_NAME.apply(frame), () -> Walker.ELEMENT.apply(frame)));
    Object unused = Walker.WALK.apply(Walker.INSTANCE, reader);
    return sample;
  }

  /** The Java 8 way, which pays for every frame. */
  static void readWholeTrace(StackSample sample) {
    for (StackTraceElement element : new Throwable().getStackTrace()) {
      if (!sample.take(element.getClassName(), () -> element)) {
        break;
      }
    }
  }

  /** The public methods of {@code StackWalker}, for code that is compiled for Java 8. */
  private static final class Walker {
    static final Object INSTANCE;
    static final BiFunction<Object, Function<Stream<Object>, Boolean>, Object> WALK;
    static final Function<Object, String> CLASS_NAME;

    /** The file, line and method name, which the JVM is slow to look up. */
    static final Function<Object, StackTraceElement> ELEMENT;

    static {
      try {
        Class<?> type = Class.forName("java.lang.StackWalker");
        Class<?> frame = Class.forName("java.lang.StackWalker$StackFrame");
        // Hiding reflection's frames costs a check on every frame, and Origins skips them anyway.
        Object showAll =
            Class.forName("java.lang.StackWalker$Option").getField("SHOW_REFLECT_FRAMES").get(null);
        INSTANCE =
            type.getMethod("getInstance", Set.class, int.class)
                .invoke(null, Collections.singleton(showAll), USUAL_FRAMES);
        WALK = reference(BiFunction.class, type.getMethod("walk", Function.class));
        CLASS_NAME = reference(Function.class, frame.getMethod("getClassName"));
        ELEMENT = reference(Function.class, frame.getMethod("toStackTraceElement"));
      } catch (Throwable e) {
        throw new LinkageError("This Java's StackWalker is not the usual one", e);
      }
    }

    /**
     * What javac makes of {@code Type::method}. Reflection or a method handle would put frames of
     * its own on the stack that is to be walked.
     */
    @SuppressWarnings("unchecked")
    private static <F> F reference(Class<? super F> function, Method method) throws Throwable {
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      MethodHandle target = lookup.unreflect(method);
      return (F)
          LambdaMetafactory.metafactory(
                  lookup,
                  "apply",
                  methodType(function),
                  target.type().generic(),
                  target,
                  target.type())
              .getTarget()
              .invoke();
    }
  }
}
