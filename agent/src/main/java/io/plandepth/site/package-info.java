/** Who called: JVM frames or Python frames. */
@NullMarked
package io.plandepth.site;

import org.jspecify.annotations.NullMarked;
