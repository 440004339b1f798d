"""A batch, the file it came as, its staged records, and the jobs that work on it."""

from imports.models.attachments import JobAttachment, UploadPart
from imports.models.batch import Batch, Job
from imports.models.choices import Action, IfPoorer, Outcome, Reason, Status
from imports.models.duplicates import DuplicateGroup, DuplicateMember
from imports.models.import_settings import ImportSettings
from imports.models.overlay import OverlayRule, OverlaySet
from imports.models.profile import Profile
from imports.models.staged import StagedKey, StagedRecord
from imports.models.template import ModificationStep, ModificationTemplate

__all__ = [
    "Action",
    "Batch",
    "DuplicateGroup",
    "DuplicateMember",
    "IfPoorer",
    "ImportSettings",
    "Job",
    "JobAttachment",
    "ModificationStep",
    "ModificationTemplate",
    "Outcome",
    "OverlayRule",
    "OverlaySet",
    "Profile",
    "Reason",
    "StagedKey",
    "StagedRecord",
    "Status",
    "UploadPart",
]
