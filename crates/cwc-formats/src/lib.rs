//! Links, SBML, older CWC files and tables, to and from CWC models.
