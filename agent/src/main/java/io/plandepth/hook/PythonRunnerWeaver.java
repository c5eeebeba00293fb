package io.plandepth.hook;

import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;

/**
 * Passes the {@code PYTHONPATH} that spark-submit builds for the Python driver through {@link
 * Hooks#driverPythonPath}. Workers get theirs elsewhere, so they are untouched.
 */
final class PythonRunnerWeaver extends Weaver {
  @Override
  MethodVisitor rewrite(MethodVisitor method, int access, String name, String descriptor) {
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
