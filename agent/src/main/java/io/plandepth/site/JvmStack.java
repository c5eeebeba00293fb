package io.plandepth.site;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Set;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one thread's stack from the top, only as far as the visitor wants. That takes {@code
 * StackWalker}, which code compiled for Java 8 can reach only through method handles.
 */
final class JvmStack {
  interface Visitor {
    /** Returns false to end the walk. Only the class name is free: see {@link #element}. */
    boolean visit(String className, Object frame);
  }

  /** StackWalker keeps this many slots of its first batch for itself. */
  private static final int RESERVED_SLOTS = 2;

  /** By the size of their first batch. Empty on Java 8. */
  private static final Object[] WALKERS = walkers(48);

  private static final @Nullable MethodHandle WALK =
      handle("", "walk", Object.class, Function.class);
  private static final @Nullable MethodHandle CLASS_NAME =
      handle("$StackFrame", "getClassName", String.class);
  private static final @Nullable MethodHandle ELEMENT =
      handle("$StackFrame", "toStackTraceElement", StackTraceElement.class);

  /** The JVM fills in a whole batch whether or not it is read, and a loop needs the same again. */
  private int framesLastNeeded;

  void walk(Visitor visitor) {
    if (WALK == null) {
      walkWholeTrace(visitor);
      return;
    }
    Object walker = WALKERS[Math.min(framesLastNeeded + RESERVED_SLOTS, WALKERS.length - 1)];
    Walk walk = new Walk(visitor);
    try {
      Object unused = WALK.invokeExact(walker, (Function<?, ?>) walk);
    } catch (Throwable e) {
      throw unchecked(e);
    }
    framesLastNeeded = walk.framesVisited;
  }

  /** The Java 8 way, which pays for every frame. */
  static void walkWholeTrace(Visitor visitor) {
    for (StackTraceElement element : new Throwable().getStackTrace()) {
      if (!visitor.visit(element.getClassName(), element)) {
        return;
      }
    }
  }

  /** A visited frame's file, line and method. */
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

  private static final class Walk implements Function<Stream<Object>, Walk>, Consumer<Object> {
    private final Visitor visitor;
    private boolean wantsMore = true;
    int framesVisited;

    Walk(Visitor visitor) {
      this.visitor = visitor;
    }

    @Override
    public Walk apply(Stream<Object> stream) {
      Spliterator<Object> frames = stream.spliterator();
      while (wantsMore && frames.tryAdvance(this)) {
        framesVisited++;
      }
      return this;
    }

    @Override
    public void accept(Object frame) {
      try {
        wantsMore =
            CLASS_NAME != null && visitor.visit((String) CLASS_NAME.invokeExact(frame), frame);
      } catch (Throwable e) {
        throw unchecked(e);
      }
    }
  }

  private static Object[] walkers(int count) {
    try {
      // Hiding reflection's frames costs a check on every frame, and Origins skips them anyway.
      Object showReflection =
          Class.forName("java.lang.StackWalker$Option").getField("SHOW_REFLECT_FRAMES").get(null);
      Method create =
          Class.forName("java.lang.StackWalker").getMethod("getInstance", Set.class, int.class);
      Object[] walkers = new Object[count];
      for (int size = RESERVED_SLOTS; size < count; size++) {
        walkers[size] = create.invoke(null, Collections.singleton(showReflection), size);
      }
      return walkers;
    } catch (ReflectiveOperationException java8) {
      return new Object[0];
    }
  }

  private static @Nullable MethodHandle handle(
      String nestedClass, String name, Class<?> result, Class<?>... parameters) {
    try {
      Class<?> owner = Class.forName("java.lang.StackWalker" + nestedClass);
      return MethodHandles.lookup()
          .findVirtual(owner, name, methodType(result, parameters))
          .asType(methodType(result, Object.class, parameters));
    } catch (ReflectiveOperationException java8) {
      return null;
    }
  }

  private static RuntimeException unchecked(Throwable e) {
    if (e instanceof Error) {
      throw (Error) e;
    }
    return e instanceof RuntimeException ? (RuntimeException) e : new IllegalStateException(e);
  }
}
