/** Immutable records of what each call added. They hold numbers and strings, never a plan. */
@NullMarked
package io.plandepth.lineage;

import org.jspecify.annotations.NullMarked;
