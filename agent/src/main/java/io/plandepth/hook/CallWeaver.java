package io.plandepth.hook;

import java.util.regex.Pattern;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Tells {@code Watcher} of each public method that makes a Dataset, writes a stream, or runs a
 * statement of the SQL shell.
 */
final class CallWeaver extends Weaver {
  /** Grouping builds no plan, but Spark 4 can overflow the stack on its columns. */
  private static final Pattern RETURNS_FRAME =
      Pattern.compile(".*\\)Lorg/apache/spark/sql/(classic/)?(RelationalGrouped)?Dataset;");

  @Override
  MethodVisitor rewrite(MethodVisitor method, int access, String name, String descriptor) {
    boolean makesFrame =
        descriptor.endsWith("Dataset;")
            && RETURNS_FRAME.matcher(descriptor).matches()
            && name.indexOf('$') < 0
            // It runs the user's function, whose calls are calls in their own right.
            && !name.equals("transform");
    boolean runsStatement = name.equals("run") && descriptor.endsWith("/CommandProcessorResponse;");
    if ((access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC)) != Opcodes.ACC_PUBLIC
        || !(makesFrame || runsStatement || name.equals("writeStream"))) {
      return method;
    }
    return new Around(method) {
      @Override
      void enter() {
        visitVarInsn(Opcodes.ALOAD, 0);
        Type[] parameters = Type.getArgumentTypes(descriptor);
        if (parameters.length > 0 && parameters[0].getDescriptor().endsWith("Dataset;")) {
          visitVarInsn(Opcodes.ALOAD, 1);
        } else {
          visitInsn(Opcodes.ACONST_NULL);
        }
        if (name.equals("unionByName") && descriptor.contains("Dataset;Z)")) {
          visitVarInsn(Opcodes.ILOAD, 2);
        } else {
          visitInsn(Opcodes.ICONST_0);
        }
        visitLdcInsn(runsStatement ? "sql" : name);
        visitLdcInsn(descriptor);
        callWatcher("enter", "(" + OBJECT + OBJECT + "Z" + STRING + STRING + ")V");
      }

      @Override
      void exit() {
        visitInsn(Opcodes.DUP);
        callWatcher("exit", "(" + OBJECT + ")" + STRING);
        failIfWarned();
      }

      @Override
      void abort() {
        callWatcher("abort", "(" + THROWABLE + ")V");
      }
    };
  }
}
