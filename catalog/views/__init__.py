"""The screens for records and indexes."""
