"""The site is the admin, mounted at the root."""

from django.contrib import admin
from django.urls import path

from config import views

admin.autodiscover()

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("", admin.site.urls),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
