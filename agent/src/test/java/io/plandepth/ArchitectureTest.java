package io.plandepth;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses AGENT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.plandepth");

  @Test
  void aCallTravelsOneWay() {
    var layers =
        layeredArchitecture()
            .consideringOnlyDependenciesInLayers()
            .layer("root")
            .definedBy("io.plandepth");
    for (String name :
        "hook attach watcher spark site report finding lineage table".split(" ", -1)) {
      layers = layers.layer(name).definedBy("io.plandepth." + name);
    }
    layers
        .whereLayer("hook")
        .mayOnlyAccessLayers("root", "attach", "watcher", "table")
        .whereLayer("root")
        .mayOnlyAccessLayers("attach", "watcher")
        .whereLayer("watcher")
        .mayOnlyAccessLayers("spark", "site", "report", "finding", "lineage", "table")
        .whereLayer("report")
        .mayOnlyAccessLayers("finding", "lineage")
        .whereLayer("finding")
        .mayOnlyAccessLayers("lineage", "table")
        .whereLayer("spark")
        .mayOnlyAccessLayers("lineage", "table")
        .whereLayer("site")
        .mayOnlyAccessLayers("lineage", "table")
        .whereLayer("lineage")
        .mayNotAccessAnyLayer()
        .whereLayer("table")
        .mayNotAccessAnyLayer()
        .whereLayer("attach")
        .mayNotAccessAnyLayer()
        .ensureAllClassesAreContainedInArchitecture()
        .check(AGENT);
  }

  @Test
  void onlyTheSparkPackageAndThePublicSignaturesTouchSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.plandepth.spark", "io.plandepth")
        .should()
        .dependOnClassesThat(resideInAnyPackage("org.apache.spark..", "scala.."))
        .check(AGENT);
  }

  @Test
  void nothingTakesAnExplicitLock() {
    noClasses()
        .should()
        .dependOnClassesThat(resideInAnyPackage("java.util.concurrent.locks"))
        .check(AGENT);
  }

  @Test
  void recordsCannotChange() {
    noFields()
        .that()
        .areDeclaredInClassesThat()
        .resideInAPackage("io.plandepth.lineage")
        .should()
        .notBeFinal()
        .check(AGENT);
  }
}
