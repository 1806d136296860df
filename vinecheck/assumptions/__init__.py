"""The assumptions of Gauss and Nagler, evaluated on one finite model."""
