package io.plandepth.site;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code StackWalker} for code that is compiled for Java 8. On Java 8, this class cannot load. */
final class StackWalkerApi {
  /** StackWalker keeps this many slots of its first batch for itself. */
  private static final int RESERVED_SLOTS = 2;

  /** By the size of their first batch. */
  private static final Object[] WALKERS = walkers(48);

  /** {@code Object walk(Object walker, Function)}. */
  static final MethodHandle WALK = handle("", "walk", Object.class, Function.class);

  private static final MethodHandle CLASS_NAME = getter("getClassName", String.class);
  private static final MethodHandle POSITION = getter("getByteCodeIndex", int.class);
  private static final MethodHandle ELEMENT =
      getter("toStackTraceElement", StackTraceElement.class);
  private static final @Nullable MethodHandle METHOD = methodIdentity();

  private StackWalkerApi() {}

  /** The JVM fills in a whole batch of frames, whether or not they are read. */
  static Object walkerFor(int frames) {
    return WALKERS[Math.min(frames + RESERVED_SLOTS, WALKERS.length - 1)];
  }

  static String className(Object frame) {
    try {
      return (String) CLASS_NAME.invokeExact(frame);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** The file, line and method name, which the JVM is slow to look up. */
  static StackTraceElement element(Object frame) {
    try {
      return (StackTraceElement) ELEMENT.invokeExact(frame);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** The index of the instruction that the frame's method is at. */
  static int position(Object frame) {
    try {
      return (int) POSITION.invokeExact(frame);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** An object that stands for the frame's method and no other; null if the JVM hides it. */
  static @Nullable Object method(Object frame) {
    try {
      return METHOD == null ? null : (Object) METHOD.invokeExact(frame);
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

  /**
   * HotSpot puts the method's one {@code ResolvedMethodName} in each frame: directly in newer JDKs,
   * and inside a {@code MemberName} in older ones. Spark's launcher opens the packages of both.
   */
  private static @Nullable MethodHandle methodIdentity() {
    try {
      Function<Stream<Object>, Object> top = frames -> frames.iterator().next();
      Object frame = WALK.invoke(walkerFor(1), top);
      Class<?> parent = frame.getClass().getSuperclass();
      MethodHandle method =
          parent == Object.class
              ? field(frame.getClass(), "memberName")
              : field(parent, "classOrMemberName");
      Class<?> found = method.invoke(frame).getClass();
      if (found.getSimpleName().equals("MemberName")) {
        method = MethodHandles.filterReturnValue(method, field(found, "method"));
        found = method.invoke(frame).getClass();
      }
      return found.getSimpleName().equals("ResolvedMethodName") ? method : null;
    } catch (Throwable closedOrDifferent) {
      return null;
    }
  }

  private static MethodHandle field(Class<?> owner, String name)
      throws ReflectiveOperationException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return MethodHandles.lookup()
        .unreflectGetter(field)
        .asType(methodType(Object.class, Object.class));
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
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Java has no StackWalker", e);
    }
  }

  private static MethodHandle getter(String name, Class<?> result) {
    return handle("$StackFrame", name, result);
  }

  private static MethodHandle handle(
      String nestedClass, String name, Class<?> result, Class<?>... parameters) {
    try {
      Class<?> owner = Class.forName("java.lang.StackWalker" + nestedClass);
      return MethodHandles.lookup()
          .findVirtual(owner, name, methodType(result, parameters))
          .asType(methodType(result, Object.class, parameters));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Java's StackWalker has no " + name, e);
    }
  }
}
