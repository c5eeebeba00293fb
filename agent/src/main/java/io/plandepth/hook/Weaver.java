package io.plandepth.hook;

import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites method bodies and nothing else. It uses ByteBuddy's ASM layer: with {@code Advice},
 * loading and resolving types made the driver start half a second later.
 */
abstract class Weaver {
  /** Returns {@code method} itself to leave the method as it is. */
  abstract MethodVisitor rewrite(MethodVisitor method, int access, String name, String descriptor);

  final byte[] weave(byte[] original) {
    ClassReader reader = new ClassReader(original);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            MethodVisitor method =
                super.visitMethod(access, name, descriptor, signature, exceptions);
            return rewrite(method, access, name, descriptor);
          }
        },
        0);
    return writer.toByteArray();
  }
}
