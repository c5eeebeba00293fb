/** Log text, JSON and HTML. */
@NullMarked
package io.plandepth.report;

import org.jspecify.annotations.NullMarked;
