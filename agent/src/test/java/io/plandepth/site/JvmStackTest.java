package io.plandepth.site;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.trees.CurrentOrigin$;
import org.junit.jupiter.api.Test;

/** This JVM does not open java.lang, so it also stands for one that hides a frame's method. */
class JvmStackTest {
  @Test
  void theJava8WalkSeesTheSameFramesAsStackWalker() {
    JvmStack stack = new JvmStack(new Origins(notice -> {}));
    List<List<StackTraceElement>> seen = new ArrayList<>();
    for (Function<JvmStack, StackSample> read :
        List.<Function<JvmStack, StackSample>>of(JvmStackTest::walk, JvmStack::readWholeTrace)) {
      seen.add(readInsideSpark(stack, read).frames);
    }
    assertThat(seen.get(1))
        .isEqualTo(seen.get(0))
        .extracting(StackTraceElement::getMethodName)
        .containsExactly("readInsideSpark", "theJava8WalkSeesTheSameFramesAsStackWalker");
  }

  /** A sample starts below the first frame that is Spark SQL's. */
  private static StackSample readInsideSpark(JvmStack stack, Function<JvmStack, StackSample> read) {
    return CurrentOrigin$.MODULE$.withOrigin(CurrentOrigin$.MODULE$.get(), () -> read.apply(stack));
  }

  private static StackSample walk(JvmStack stack) {
    try {
      return (StackSample) JvmStack.READ.invokeExact(stack);
    } catch (Throwable e) {
      throw new AssertionError(e);
    }
  }
}
