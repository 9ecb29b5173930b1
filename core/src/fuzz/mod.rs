//! Task sets for coverage-guided fuzz targets.
