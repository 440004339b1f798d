"""What this app contributes to the packages below it."""

from imports.reports.downloads import RESULTS
lazy from ils.waiting.downloads import Results

RESULTS.register("ils", lambda batch, person: Results(batch=batch, person=person).records())
