package io.plandepth.site;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class JvmStackTest {
  @Test
  void theJava8WalkSeesTheSameFramesAsStackWalker() {
    List<List<String>> seen = new ArrayList<>();
    for (Consumer<JvmStack.Visitor> walk :
        List.<Consumer<JvmStack.Visitor>>of(new JvmStack()::walk, JvmStack::walkWholeTrace)) {
      seen.add(ownFrames(walk));
    }
    assertThat(seen.get(1)).isEqualTo(seen.get(0)).hasSize(2);
  }

  private static List<String> ownFrames(Consumer<JvmStack.Visitor> walk) {
    List<String> frames = new ArrayList<>();
    walk.accept(
        (className, frame) -> {
          if (className.equals(JvmStackTest.class.getName())) {
            frames.add(JvmFrames.readable(JvmStack.element(frame)).toString());
          }
          return frames.size() < 2;
        });
    return frames;
  }
}
