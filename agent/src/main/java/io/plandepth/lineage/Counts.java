package io.plandepth.lineage;

/** Arithmetic on sizes, which grow exponentially: it saturates where it would overflow. */
public final class Counts {
  private Counts() {}

  public static long add(long a, long b) {
    long sum = a + b;
    return sum < 0 ? Long.MAX_VALUE : sum;
  }

  public static long multiply(long a, long b) {
    return a != 0 && b > Long.MAX_VALUE / a ? Long.MAX_VALUE : a * b;
  }
}
