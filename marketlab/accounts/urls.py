from django.contrib.auth.views import LogoutView
from django.urls import path

from marketlab.accounts import colleagues, views

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<str:token>/", views.create_first_instructor, name="first-instructor"),
    path("invitation/<slug:token>/", views.accept_invitation, name="invitation"),
    path("reset/<uidb64>/<token>/", views.ResetPassword.as_view(), name="reset-password"),
    path("teach/account/", views.account, name="account"),
    path("teach/colleagues/", colleagues.colleagues, name="colleagues"),
    path("teach/colleagues/<int:pk>/reset/", colleagues.reset_link, name="reset-link"),
    path("teach/colleagues/<int:pk>/access/", colleagues.set_access, name="colleague-access"),
    path("teach/invitations/<int:pk>/withdraw/", colleagues.withdraw, name="withdraw-invitation"),
]
