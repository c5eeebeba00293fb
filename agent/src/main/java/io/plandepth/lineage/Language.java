package io.plandepth.lineage;

/** The language in which a fix is shown. */
public enum Language {
  JAVA,
  SCALA,
  PYTHON
}
