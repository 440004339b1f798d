"""The site is the admin, mounted at the root, with the APIs beside it."""

from django.contrib import admin
from django.urls import include, path
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from api.errors import or_json
from config.accounts import sessions
from config.manual import views as manual
from config.serving import views

admin.autodiscover()

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("language/", require_POST(set_language), name="set_language"),
    path("login/again/", sessions.sign_in_again, name="sign_in_again"),
    path("manual/", manual.page, name="manual"),
    path("manual/images/<image_name>", manual.image, name="manual_image"),
    path("manual/<slug:page_name>/", manual.page, name="manual_page"),
    path("api/v1/", include("api.v1.urls")),
    path("", include("catalog.lookup.urls")),
    path("", admin.site.urls),
]

handler400 = or_json(views.bad_request, 400)
handler403 = or_json(views.forbidden, 403)
handler404 = or_json(views.not_found, 404)
handler500 = or_json(views.server_error, 500)
