"""Other tools' files and interfaces: CRF++, CRFsuite and scikit-learn."""
