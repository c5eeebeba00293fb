package io.plandepth.hook;

import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Rewrites each public method that returns a Dataset into this, adding no member and no local:
 *
 * <pre>
 * Watcher.enter(this, otherFrame, "name");
 * try {
 *   ...; Hooks.failIfWarned(Watcher.exit(result)); return result;
 * } catch (Throwable t) {
 *   Watcher.abort(); throw t;
 * }
 * </pre>
 */
final class CallWeaver extends Weaver {
  private static final String WATCHER = "io/plandepth/watcher/Watcher";

  @Override
  MethodVisitor rewrite(MethodVisitor method, int access, String name, String descriptor) {
    boolean isHooked =
        (access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC)) == Opcodes.ACC_PUBLIC
            && (descriptor.endsWith(")Lorg/apache/spark/sql/Dataset;")
                || descriptor.endsWith(")Lorg/apache/spark/sql/classic/Dataset;"))
            && name.indexOf('$') < 0
            // It runs the user's function, whose calls are calls in their own right.
            && !name.equals("transform");
    return isHooked ? new Wrapper(method, name, descriptor) : method;
  }

  private static final class Wrapper extends MethodVisitor {
    private final Label body = new Label();
    private final String operation;
    private final boolean takesOtherFrame;

    Wrapper(MethodVisitor next, String operation, String descriptor) {
      super(Opcodes.ASM9, next);
      Type[] parameters = Type.getArgumentTypes(descriptor);
      this.operation = operation;
      this.takesOtherFrame =
          parameters.length > 0 && parameters[0].getDescriptor().endsWith("Dataset;");
    }

    @Override
    public void visitCode() {
      super.visitCode();
      super.visitVarInsn(Opcodes.ALOAD, 0);
      if (takesOtherFrame) {
        super.visitVarInsn(Opcodes.ALOAD, 1);
      } else {
        super.visitInsn(Opcodes.ACONST_NULL);
      }
      super.visitLdcInsn(operation);
      call(WATCHER, "enter", "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/String;)V");
      super.visitLabel(body);
    }

    @Override
    public void visitInsn(int opcode) {
      if (opcode == Opcodes.ARETURN) {
        super.visitInsn(Opcodes.DUP);
        call(WATCHER, "exit", "(Ljava/lang/Object;)Ljava/lang/String;");
        call(Hooks.INTERNAL_NAME, "failIfWarned", "(Ljava/lang/String;)V");
      }
      super.visitInsn(opcode);
    }

    /** Comes after the method's own handlers, which so keep their precedence. */
    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
      Label handler = new Label();
      super.visitTryCatchBlock(body, handler, handler, null);
      super.visitLabel(handler);
      super.visitFrame(Opcodes.F_FULL, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"});
      call(WATCHER, "abort", "()V");
      super.visitInsn(Opcodes.ATHROW);
      super.visitMaxs(Math.max(maxStack + 1, 3), maxLocals);
    }

    private void call(String owner, String name, String descriptor) {
      super.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
    }
  }
}
