//! The stepper, the gallery and the lessons of the CWC workbench.
