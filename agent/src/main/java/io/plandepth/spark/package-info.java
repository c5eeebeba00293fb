/** The only code that touches Spark's classes. It turns plans into lineage values. */
@NullMarked
package io.plandepth.spark;

import org.jspecify.annotations.NullMarked;
