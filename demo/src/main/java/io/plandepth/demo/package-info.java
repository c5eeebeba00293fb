/** The example job. */
@NullMarked
package io.plandepth.demo;

import org.jspecify.annotations.NullMarked;
