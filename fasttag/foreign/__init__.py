"""Readers and writers of the model files of CRF++ and CRFsuite."""
