package io.plandepth.site;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.WeakReference;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one thread's stack from the top, only as far as it takes to name a call. */
public final class JvmStack implements Function<Stream<Object>, StackSample> {
  /**
   * {@code StackSample read(JvmStack)}. The JVM charges for every frame above Spark's, and a method
   * would be one more.
   */
  public static final MethodHandle READ = reader();

  /** Also bounds the search among a prefix's children, which is linear. */
  private static final int MAX_PREFIXES = 1000;

  private final Origins origins;

  /** Weak, because a prefix holds its classes. After a collection, stacks are learned anew. */
  private WeakReference<@Nullable StackPrefix> root = new WeakReference<>(null);

  private int prefixes;
  private int framesLastNeeded;

  JvmStack(Origins origins) {
    this.origins = origins;
  }

  /** What StackWalker calls. */
  @Override
  public StackSample apply(Stream<Object> stream) {
    Spliterator<Object> frames = stream.spliterator();
    Walk walk = new Walk(root());
    framesLastNeeded = 0;
    while (!walk.seen.sample.isComplete && frames.tryAdvance(walk)) {
      framesLastNeeded++;
    }
    return walk.seen.sample;
  }

  /** A loop needs as many frames as last time. */
  Object walker() {
    return StackWalkerApi.walkerFor(framesLastNeeded);
  }

  /** The Java 8 way, which pays for every frame. */
  StackSample readWholeTrace() {
    StackSample sample = new StackSample(origins);
    for (StackTraceElement element : new Throwable().getStackTrace()) {
      sample = sample.with(element.getClassName(), () -> element);
      if (sample.isComplete) {
        break;
      }
    }
    return sample;
  }

  private StackPrefix root() {
    StackPrefix known = root.get();
    if (known == null || prefixes >= MAX_PREFIXES) {
      known = new StackPrefix(new StackSample(origins));
      root = new WeakReference<>(known);
      prefixes = 0;
    }
    return known;
  }

  private final class Walk implements Consumer<Object> {
    StackPrefix seen;

    Walk(StackPrefix root) {
      seen = root;
    }

    @Override
    public void accept(Object frame) {
      Object method = StackWalkerApi.method(frame);
      int position = StackWalkerApi.position(frame);
      StackPrefix known = method == null ? null : seen.followedBy(method, position);
      seen = known != null ? known : learn(frame, method, position);
    }

    private StackPrefix learn(Object frame, @Nullable Object method, int position) {
      StackSample longer =
          seen.sample.with(StackWalkerApi.className(frame), () -> StackWalkerApi.element(frame));
      if (method == null) {
        return new StackPrefix(longer);
      }
      prefixes++;
      return seen.add(method, position, longer);
    }
  }

  private static MethodHandle reader() {
    try {
      Class.forName("java.lang.StackWalker");
    } catch (ClassNotFoundException java8) {
      return ownMethod("readWholeTrace", StackSample.class);
    }
    MethodHandle walk =
        StackWalkerApi.WALK.asType(methodType(StackSample.class, Object.class, JvmStack.class));
    return MethodHandles.foldArguments(walk, ownMethod("walker", Object.class));
  }

  private static MethodHandle ownMethod(String name, Class<?> result) {
    try {
      return MethodHandles.lookup().findVirtual(JvmStack.class, name, methodType(result));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(name, e);
    }
  }
}
