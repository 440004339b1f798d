"""The screens of a batch, in the order they are met: upload, batch, review, approval."""
