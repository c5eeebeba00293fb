package io.plandepth.site;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Collections;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the current thread's stack from the top, only as far as the visitor wants. That takes
 * {@code StackWalker}, which code compiled for Java 8 can reach only through method handles.
 */
final class JvmStack {
  interface Visitor {
    /** Returns false to end the walk. Only the class name is free: see {@link #element}. */
    boolean visit(String className, Object frame);
  }

  /** The agent's frames, Spark's, and a site with its callers: enough for one batch. */
  private static final int EXPECTED_FRAMES = 16;

  private static final @Nullable MethodHandle WALK;
  private static final @Nullable MethodHandle CLASS_NAME;
  private static final @Nullable MethodHandle ELEMENT;

  static {
    MethodHandle walk = null;
    MethodHandle className = null;
    MethodHandle element = null;
    try {
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      Class<?> walkerType = Class.forName("java.lang.StackWalker");
      Class<?> frameType = Class.forName("java.lang.StackWalker$StackFrame");
      Object walker =
          walkerType
              .getMethod("getInstance", Set.class, int.class)
              .invoke(null, Collections.emptySet(), EXPECTED_FRAMES);
      className =
          lookup
              .unreflect(frameType.getMethod("getClassName"))
              .asType(methodType(String.class, Object.class));
      element =
          lookup
              .unreflect(frameType.getMethod("toStackTraceElement"))
              .asType(methodType(StackTraceElement.class, Object.class));
      walk = lookup.unreflect(walkerType.getMethod("walk", Function.class)).bindTo(walker);
    } catch (ReflectiveOperationException java8) {
      walk = null;
    }
    WALK = walk;
    CLASS_NAME = className;
    ELEMENT = element;
  }

  private JvmStack() {}

  static void walk(Visitor visitor) {
    if (WALK == null) {
      walkWholeTrace(visitor);
      return;
    }
    Function<Stream<Object>, Boolean> untilDone =
        frames -> frames.allMatch(frame -> visitor.visit(className(frame), frame));
    try {
      Object unused = WALK.invokeExact(untilDone);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** The Java 8 way, which pays for every frame. */
  static void walkWholeTrace(Visitor visitor) {
    for (StackTraceElement element : new Throwable().getStackTrace()) {
      if (!visitor.visit(element.getClassName(), element)) {
        return;
      }
    }
  }

  /** A visited frame's file, line and method. This is the costly part of a walk. */
  static StackTraceElement element(Object frame) {
    if (ELEMENT == null || frame instanceof StackTraceElement) {
      return (StackTraceElement) frame;
    }
    try {
      return (StackTraceElement) ELEMENT.invokeExact(frame);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static String className(Object frame) {
    try {
      return CLASS_NAME == null ? "" : (String) CLASS_NAME.invokeExact(frame);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Throwable e) {
    if (e instanceof Error) {
      throw (Error) e;
    }
    return e instanceof RuntimeException ? (RuntimeException) e : new IllegalStateException(e);
  }
}
