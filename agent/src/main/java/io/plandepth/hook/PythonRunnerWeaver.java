package io.plandepth.hook;

import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Passes the {@code PYTHONPATH} that spark-submit builds for the Python driver through {@link
 * Hooks#driverPythonPath}. Workers get theirs elsewhere, so they are untouched.
 */
final class PythonRunnerWeaver extends ClassVisitor {
  private PythonRunnerWeaver(ClassVisitor next) {
    super(Opcodes.ASM9, next);
  }

  static byte[] weave(byte[] original) {
    ClassReader reader = new ClassReader(original);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new PythonRunnerWeaver(writer), 0);
    return writer.toByteArray();
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    return new MethodVisitor(Opcodes.ASM9, method) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String callee, String calleeType, boolean isInterface) {
        super.visitMethodInsn(opcode, owner, callee, calleeType, isInterface);
        if (callee.equals("mergePythonPaths") && calleeType.endsWith(")Ljava/lang/String;")) {
          super.visitMethodInsn(
              Opcodes.INVOKESTATIC,
              Hooks.INTERNAL_NAME,
              "driverPythonPath",
              "(Ljava/lang/String;)Ljava/lang/String;",
              false);
        }
      }
    };
  }
}
